import { Indent } from '../base/abi.js'
import { describe, wrongType, XmlError } from '../base/errors.js'
import { escaped, writableName, writableText } from '../base/markup.js'
import { isPlainObject } from '../base/values.js'
import { escapesOf, type WriterStyle, XmlWriter } from '../base/xml-writer.js'
import { runJob } from '../engine/job.js'
import { writeCompact } from '../json/write-compact.js'
import { writeOrdered } from '../json/write-ordered.js'
import { type CdataNames, jsonValue } from '../json/write-values.js'
import { booleanOption, listOption, textOption } from '../options/checks.js'
import { type PrintLayout, readLayout } from '../options/layout.js'
import { checkOptions } from '../options/names.js'
import type { ToXmlOptions } from '../options/types.js'
import { formatJob, prettyPrintSync } from './pretty-print.js'

function declarationOf(given: unknown): string {
  if (given === undefined || given === false) return ''
  if (given !== true && !isPlainObject(given)) throw wrongType('declaration', 'true, false or an object', given)
  const { standalone, ...others } = given === true ? {} : given
  const [other] = Object.keys(others)
  if (other !== undefined) throw new TypeError(`declaration takes only standalone, not ${describe(other)}`)
  const answer = booleanOption('declaration.standalone', standalone, false) ? 'yes' : 'no'
  return `<?xml version="1.0" encoding="UTF-8"${standalone === undefined ? '' : ` standalone="${answer}"`}?>`
}

/** Builds the DOCTYPE, and parses it to check that `given` is well-formed and does not close it early. */
function doctypeOf(given: unknown): string {
  const markup = `<!DOCTYPE ${writableText(textOption('doctype', given), 'doctype')}>`
  try {
    const rest = prettyPrintSync(`${markup}<a/>`, { strict: true, minify: true, omit: ['doctype'] })
    if (rest.startsWith('<a')) return markup
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
  }
  throw new TypeError(
    `doctype must be what stands between "<!DOCTYPE " and ">", such as "html", not ${describe(given)}`,
  )
}

/** The options after validation. */
interface Settings {
  readonly style: WriterStyle
  readonly prolog: string
  readonly cdata?: CdataNames | undefined
  /** The layout, if the text has to go through the formatter. */
  readonly layout?: PrintLayout | undefined
}

const STYLE: WriterStyle = {
  text: escapesOf('&<>\r', escaped),
  attribute: escapesOf('&<"\t\n\r', escaped),
  replacesInvalid: false,
}
const REPLACING_STYLE: WriterStyle = { ...STYLE, replacesInvalid: true }
const DEFAULT_SETTINGS: Settings = { style: STYLE, prolog: '' }

function readSettings(options: ToXmlOptions): Settings {
  checkOptions(options)
  const layout = readLayout('omit' in options ? { ...options, omit: undefined } : options, true)
  const isFormatted = layout.indent !== Indent.none || options.emptyTags !== undefined || options.lineEnd !== undefined
  const cdata = listOption('cdata', options.cdata).map((name) => writableName(name, 'cdata'))
  return {
    style: booleanOption('replaceInvalid', options.replaceInvalid, false) ? REPLACING_STYLE : STYLE,
    prolog: declarationOf(options.declaration) + (options.doctype === undefined ? '' : doctypeOf(options.doctype)),
    cdata: cdata.length > 0 ? new Set(cdata) : undefined,
    layout: isFormatted ? layout : undefined,
  }
}

/** Writes a result of `toJson`, ordered or not, as XML. It adds no white space unless an option asks for it. */
export function toXml(json: object, options?: ToXmlOptions): string {
  const { style, prolog, cdata, layout } = options === undefined ? DEFAULT_SETTINGS : readSettings(options)
  const top = jsonValue(json)
  const writer = new XmlWriter(style)
  writer.markup(prolog)
  if (Array.isArray(top)) writeOrdered(writer, top, cdata)
  else if (isPlainObject(top)) writeCompact(writer, top, cdata)
  else throw wrongType('json', 'a plain object or an array of nodes', top)
  const xml = writer.finish()
  if (writer.roots === 0) throw new TypeError('json holds no element')
  if (writer.roots > 1 && prolog)
    throw new TypeError(`json holds ${writer.roots} top elements, but a document with a declaration or doctype has one`)
  if (!layout) return xml
  const job = formatJob({ limits: { maxDepth: Infinity, maxBytes: Infinity } })
  return runJob({ ...job, layout }, xml).string()
}
