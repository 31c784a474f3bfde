import { readFileSync } from 'node:fs'
import { describe } from '../base/errors.js'
import { firstRepeated } from '../base/values.js'
import { choiceOption } from '../options/checks.js'
import { loadHtmlEntities, readSettings } from '../options/settings.js'
import type { CsvOptions, ReadOptions } from '../options/types.js'
import { type Arguments, asUsage, type Flags, UsageError } from './arguments.js'
import { TYPING_FLAGS } from './inference.js'

const loadGivenDocuments = (): typeof import('./given-documents.js') => require('./given-documents.js')

export const READING_FLAGS: Flags = {
  encoding: { value: 'NAME', help: 'The encoding, where the input does not declare it' },
  ns: { value: 'PREFIX=URI', repeats: true, help: 'Match this prefix by its URI' },
  'ignore-ns': { help: 'Match local names, whatever their prefix' },
  var: { value: 'NAME=VALUE', repeats: true, help: 'A string for $NAME' },
  doc: { value: 'NAME=FILE', repeats: true, help: 'A document for doc("NAME"); it may be in a zip' },
  entity: { value: 'NAME=TEXT', repeats: true, help: 'The text of an undeclared entity' },
  entities: { value: 'html', help: "HTML's named characters, such as &eacute;" },
  dtd: { value: 'FILE', help: 'The external DTD; nothing is loaded otherwise' },
  'no-dtd': { help: 'Skip the DOCTYPE, even a broken one' },
  'replace-invalid': { help: 'Turn invalid bytes into U+FFFD' },
  whitespace: { value: 'MODE', help: 'auto (the default), preserve or drop' },
  strict: { help: 'Enforce every rule of XML 1.0' },
  recover: { help: 'Repair broken XML, such as tags that do not match' },
  'max-bytes': { value: 'N', help: 'The largest input, or record of a stream' },
  'max-total-bytes': { value: 'N', help: 'The largest stream or file, once unpacked' },
  'max-depth': { value: 'N', help: 'The deepest nesting' },
  'max-entity-bytes': { value: 'N', help: 'The most that entities may expand to' },
}

function entitiesOf(args: Arguments): ReadOptions['entities'] {
  const [name, own] = [args.text('entities'), args.pairs('entity')]
  if (name === undefined) return own
  if (name !== 'html')
    throw new UsageError(`--entities takes html, not ${describe(name)}; for one entity, use --entity`)
  return args.has('entity') ? { ...Object.fromEntries(loadHtmlEntities().htmlEntities()), ...own } : name
}

export async function readingOptions(args: Arguments): Promise<ReadOptions> {
  if (args.has('dtd') && args.has('no-dtd')) throw new UsageError('give --dtd or --no-dtd, not both')
  const dtd = args.text('dtd')
  if (args.has('ns') && args.has('ignore-ns')) throw new UsageError('give --ns or --ignore-ns, not both')
  if (args.has('strict') && args.has('recover')) throw new UsageError('give --strict or --recover, not both')
  let options: ReadOptions = {
    encoding: args.text('encoding'),
    namespaces: args.has('ignore-ns') ? 'ignore' : args.pairs('ns'),
    variables: args.pairs('var'),
    entities: entitiesOf(args),
    dtd: dtd === undefined ? (args.has('no-dtd') ? false : undefined) : asUsage(() => readFileSync(dtd)),
    replaceInvalid: args.has('replace-invalid'),
    whitespace: args.text('whitespace') as ReadOptions['whitespace'],
    strict: args.has('strict'),
    recover: args.has('recover'),
    limits: {
      maxBytes: args.number('max-bytes'),
      maxTotalBytes: args.number('max-total-bytes'),
      maxDepth: args.number('max-depth'),
      maxEntityBytes: args.number('max-entity-bytes'),
    },
  }
  asUsage(() => readSettings(options))
  if (args.has('doc')) options = await loadGivenDocuments().withDocuments(options, args.pairs('doc'))
  // With --html, the encoding is that of the page, and the engine is given UTF-8.
  return args.has('html') ? { ...options, encoding: undefined } : options
}

export const CSV_FLAGS: Flags = {
  delimiter: { value: 'CHAR', help: 'For csv: a comma by default; \\t for a tab' },
  quote: { value: 'WHICH', help: 'For csv: needed (the default) or strings' },
  lists: { value: 'HOW', help: 'For csv: rows (the default), json for one cell, or columns for the keys of a keyed' },
  bom: { help: 'For csv: start with a byte order mark, for Excel' },
  'no-header': { help: 'For csv: leave out the names of the columns' },
  'no-escape-formulas': { help: "For csv: put no ' before text that a spreadsheet would run" },
}

export function csvOptions(args: Arguments): CsvOptions {
  return {
    delimiter: args.text('delimiter')?.replace(/^\\t$/, '\t'),
    quote: args.text('quote') as CsvOptions['quote'],
    lists: args.text('lists') as CsvOptions['lists'],
    bom: args.has('bom'),
    header: !args.has('no-header'),
    escapeFormulas: !args.has('no-escape-formulas'),
  }
}

/** Returns the value of --format, and rejects CSV flags that are given with another format. */
export function formatName(args: Arguments, byDefault: 'ndjson' | 'json'): 'ndjson' | 'json' | 'csv' {
  const name = asUsage(() =>
    choiceOption('--format', args.text('format') ?? byDefault, ['ndjson', 'json', 'csv'] as const),
  )
  const stray = name !== 'csv' && Object.keys(CSV_FLAGS).find((flag) => args.has(flag))
  if (stray) throw new UsageError(`--${stray} goes with --format csv`)
  return name
}

export const OUTPUT_FLAG: Flags = {
  output: { value: 'FILE', short: 'o', help: 'Replace this file, atomically, instead of printing' },
}
export const HTML_FLAG: Flags = { html: { help: 'Read HTML as a browser does; a folder means its *.html and *.htm' } }
export const WRITE_FLAG: Flags = { write: { help: 'Replace each file, atomically' } }
export const WARNING_FLAG: Flags = { 'fail-on-warning': { help: 'Exit with 1 on a warning, and write nothing' } }

export const FILE_NAME_FLAG: Flags = {
  'with-filename': { short: 'H', help: 'Start each record with the name of its file' },
}

export const COLUMN_FLAG: Flags = {
  column: { value: 'NAME=XPATH', short: 'c', repeats: true, help: 'With --each: take just these values' },
}

/** Whether the template must be inferred from the input. */
export const infersTemplate = (args: Arguments): boolean => args.has('each') && !args.has('column')

/** Builds the template from --each and --column. Returns `undefined` without --column. */
export function columnTemplate(args: Arguments): unknown[] | undefined {
  if (!args.has('column')) return undefined
  if (!args.has('each')) throw new UsageError('--column goes with --each PATH, in place of a template')
  const columns = args.pairs('column')
  const names = args.list('column').map((pair) => pair.split('=', 1)[0])
  const repeated = firstRepeated(names)
  if (repeated !== undefined) throw new UsageError(`--column has the name ${describe(repeated)} twice`)
  if (names.includes('')) throw new UsageError('--column takes NAME=XPATH, with a name')
  return [args.text('each'), columns]
}

export const RECORD_FLAGS: Flags = {
  each: { value: 'PATH', help: 'Instead of a template: all of each element at PATH' },
  ...COLUMN_FLAG,
  ...TYPING_FLAGS,
  'skip-invalid': { help: 'Skip a record whose required or map fails' },
  'warn-unread': { help: 'Warn of values in the records that the template never reads' },
  ...FILE_NAME_FLAG,
  ...WARNING_FLAG,
  ...HTML_FLAG,
}

export const BAD_FILES_FLAG: Flags = {
  'skip-bad-files': { help: 'Leave out the whole of a file that has an error, and warn' },
}

export const TABLE_FLAGS: Flags = {
  name: { value: 'NAME', help: "Of the top table; by default the last name in the records' path" },
  key: { value: 'COLUMN', repeats: true, help: "Of the top table; by default the record's position" },
  ...RECORD_FLAGS,
  ...BAD_FILES_FLAG,
}
