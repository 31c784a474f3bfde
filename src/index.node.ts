// The main entry of the Node build: index.ts, with what is beyond the main job loaded on first use.
import type * as Api from './index.js'
import { loadDocuments, loadExplain, loadStreams } from './on-demand.node.js'

export { TemplateError, XmlError } from './base/errors.js'
export { prettyPrint, prettyPrintSync } from './operations/pretty-print.js'
export { toJson, toJsonSync } from './operations/to-json.js'
export { transform, transformSync } from './operations/transform.js'
export { configure, destroy } from './pool/configure.js'
export { field, first, keyed, tree } from './template/helpers.js'

export const parse: typeof Api.parse = (...args) => loadDocuments().parse(...args)
export const toXml: typeof Api.toXml = (...args) => loadDocuments().toXml(...args)
export const explain: typeof Api.explain = (...args) => loadExplain().explain(...args)
export const records: typeof Api.records = (...args) => loadStreams().records(...args)
export const toCsv: typeof Api.toCsv = (...args) => loadStreams().toCsv(...args)
export const toNdjson: typeof Api.toNdjson = (...args) => loadStreams().toNdjson(...args)
