// Lists the name of every option. The types make compilation fail if one is missing.
import { checkObject } from './checks.js'
import type { AllOptions, Limits } from './types.js'

export const OPTION_NAMES: Readonly<Record<keyof AllOptions, true>> = {
  addColumns: true,
  arrays: true,
  bom: true,
  cdata: true,
  declaration: true,
  deleteWhen: true,
  delimiter: true,
  doctype: true,
  documents: true,
  dtd: true,
  emptyTags: true,
  encoding: true,
  entities: true,
  escapeFormulas: true,
  files: true,
  format: true,
  header: true,
  indentSize: true,
  keepBlankLines: true,
  keepLineComments: true,
  key: true,
  limits: true,
  lineEnd: true,
  lists: true,
  lossless: true,
  minify: true,
  mode: true,
  name: true,
  namespaces: true,
  omit: true,
  onError: true,
  onInvalid: true,
  ordered: true,
  preserve: true,
  printWidth: true,
  quote: true,
  recover: true,
  replaceInvalid: true,
  schema: true,
  shardBytes: true,
  signal: true,
  strict: true,
  threads: true,
  useTabs: true,
  variables: true,
  whitespace: true,
  worker: true,
}

export const LIMIT_NAMES: Readonly<Record<keyof Limits, true>> = {
  maxBytes: true,
  maxDepth: true,
  maxEntityBytes: true,
  maxTotalBytes: true,
}

let unknownModule: typeof import('./unknown.js') | undefined

/** Checks that `options` is an object, and warns of each key that no function of the package knows in that place. */
export function checkOptions(options: unknown, place: 'options' | 'limits' = 'options'): void {
  checkObject(place, options)
  const known: Readonly<Record<string, unknown>> = place === 'limits' ? LIMIT_NAMES : OPTION_NAMES
  for (const name in options as object) {
    // Inherited keys are skipped, because an AbortController can be passed as options and inherits `abort`.
    if (known[name] === true || !Object.hasOwn(options as object, name)) continue
    unknownModule ??= require('./unknown.js') as typeof import('./unknown.js')
    unknownModule.warnOfUnknown(name, place === 'limits', OPTION_NAMES, LIMIT_NAMES)
  }
}
