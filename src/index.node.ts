// The main entry of the Node build. It has the exports of index.ts, but loads the less common ones on first use.
import type * as Api from './index.js'

export { TemplateError, XmlError } from './base/errors.js'
export { configure, destroy } from './operations/configure.js'
export { prettyPrint, prettyPrintSync } from './operations/pretty-print.js'
export { toJson, toJsonSync } from './operations/to-json.js'
export { transform, transformSync } from './operations/transform.js'
export { field, first, keyed, tree } from './template/helpers.js'

let documentsModule: typeof import('./documents/document.js')
let toXmlModule: typeof import('./operations/to-xml.js')
const documents = (): typeof documentsModule => (documentsModule ??= require('./documents/document.js'))
const writing = (): typeof toXmlModule => (toXmlModule ??= require('./operations/to-xml.js'))
const streams = (): typeof import('./operations/streams.js') => require('./operations/streams.js')

export const parse: typeof Api.parse = (...args) => documents().parse(...args)
export const toXml: typeof Api.toXml = (...args) => writing().toXml(...args)
export const explain: typeof Api.explain = (...args) => require('./explore/explain.js').explain(...args)
export const records: typeof Api.records = (...args) => streams().records(...args)
export const toCsv: typeof Api.toCsv = (...args) => streams().toCsv(...args)
export const toNdjson: typeof Api.toNdjson = (...args) => streams().toNdjson(...args)
