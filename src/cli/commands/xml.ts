// The xml command converts JSON to XML. It is the reverse of the json command.

import { existsSync, statSync } from 'node:fs'
import { toXml } from '../../operations/to-xml.js'
import { readSettings } from '../../options/settings.js'
import type { ToXmlOptions } from '../../options/types.js'
import { readSequentially } from '../../reading/pipeline.js'
import { readWhole } from '../../reading/whole/read-whole.js'
import { asUsage, type Command, UsageError } from '../arguments.js'
import { OUTPUT_FLAG } from '../flags.js'
import { filesToRewrite } from '../jobs.js'
import { decodeJson, jsonValues } from '../json-input.js'
import { jsonError } from '../json-syntax.js'
import { LAYOUT_FLAGS, layoutOptions } from '../layout-flags.js'
import { printAll } from '../output.js'
import { fileWarner } from '../report.js'

function countRoots(json: object): number {
  if (!Array.isArray(json)) return Object.values(json).flat().length
  return json.filter((node) => node?.name !== undefined).length
}

function reasonOf({ message }: Error, json: object): string {
  if (!Array.isArray(json) || countRoots(json) > 0) return message.replace(/^json\b/, 'the JSON')
  return 'an array at the top is the ordered form, but this has no element; write a list as {"list": {"item": [...]}}'
}

/** Returns a document for each JSON value in `text`. One bad value fails them all. */
function documentsOf(text: string, options: ToXmlOptions, onWarning: (warning: Error) => void): string {
  if (/^\s*</.test(text)) throw new Error('this is XML, not JSON; to convert it to JSON, use xmlsift json')
  const lineEnd = options.lineEnd === 'crlf' ? '\r\n' : '\n'
  let documents = ''
  let hasWarned = false
  for (const { value, at } of jsonValues(text)) {
    try {
      const xml = toXml(value, options)
      documents += xml.endsWith('\n') ? xml : xml + lineEnd
    } catch (error) {
      throw jsonError(text, at, reasonOf(error as Error, value))
    }
    if (hasWarned || countRoots(value) === 1) continue
    hasWarned = true
    const advice = 'most XML readers take only one, so put them under one key'
    onWarning(jsonError(text, at, `the JSON has ${countRoots(value)} top elements; ${advice}`))
  }
  return documents
}

export const xmlCommand: Command = {
  operands: '[files...]',
  summary: 'Convert JSON to XML, from either form that json prints',
  example: 'xmlsift xml --declaration feed.json -o feed.xml',
  readsJson: true,
  flags: {
    declaration: { help: 'Start with an XML declaration' },
    standalone: { help: 'Start with a declaration that says standalone="yes"' },
    doctype: { value: 'TEXT', help: 'Add <!DOCTYPE TEXT>' },
    cdata: { value: 'NAME', repeats: true, help: "Write these elements' text as CDATA" },
    ...LAYOUT_FLAGS,
    'replace-invalid': { help: 'Write U+FFFD for a character that XML cannot hold' },
    'max-bytes': { value: 'N', help: 'The largest input' },
    ...OUTPUT_FLAG,
  },
  async run(args) {
    const options = {
      declaration: args.has('standalone') ? { standalone: true } : args.has('declaration'),
      doctype: args.text('doctype'),
      cdata: args.list('cdata'),
      ...layoutOptions(args),
      indentSize: args.number('indent') ?? 2,
      replaceInvalid: args.has('replace-invalid'),
    } as ToXmlOptions
    // Bad options are found here, so that they are reported once, and not as an error in every file.
    asUsage(() => toXml({ a: '' }, options))
    const settings = asUsage(() => readSettings({ limits: { maxBytes: args.number('max-bytes') } }))
    const folder = args.positionals.find((path) => existsSync(path) && statSync(path).isDirectory())
    if (folder) throw new UsageError(`${folder} is a folder; give a pattern, such as '${folder}/*.json'`)
    const [inputs, warnOf] = [await filesToRewrite(args, args.positionals, ['output']), fileWarner(args.has('quiet'))]
    const documents = readSequentially({ inputs }, async (source, index) => {
      const text = decodeJson(await readWhole(source, settings))
      return documentsOf(text, options, (warning) => warnOf(warning, inputs.names[index]))
    })
    await printAll(args, inputs, documents)
  },
}
