// From a command's operands and flags to the library's jobs.

import { readFile } from 'node:fs/promises'
import { isatty } from 'node:tty'
import { pathToFileURL } from 'node:url'
import { describe } from '../base/errors.js'
import type { Rewriting } from '../documents/rewrite.js'
import { eachTemplate, outlineOfRecords } from '../explore/each.js'
import { readSettings, type Settings } from '../options/settings.js'
import type { RecordJob } from '../reading/trip.js'
import { Files, STANDARD_INPUT } from '../sources/files.js'
import { expandPattern } from '../sources/patterns.js'
import { compileForRecords } from '../template/compile.js'
import { type Arguments, UsageError } from './arguments.js'
import { readingOptions } from './flags.js'
import { TerminalProgress } from './progress.js'
import { Reported, reportFault, warn } from './report.js'
import { Warnings } from './warnings.js'

/** Windows editors and PowerShell's ">" start a file with a byte order mark, often for UTF-16. */
function decode(bytes: Uint8Array): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8'
  return new TextDecoder(encoding, { fatal: true }).decode(bytes)
}

async function load(argument: string): Promise<unknown> {
  if (/\.json$/i.test(argument)) return JSON.parse(decode(await readFile(argument)))
  if (/\.[cm]?js$/i.test(argument)) {
    const module = await import(pathToFileURL(argument).href)
    if (!('default' in module)) throw new Error('the module has no default export')
    return module.default
  }
  if (/^\s*[{["]/.test(argument)) return JSON.parse(argument)
  throw new Error('expected inline JSON, a .json file, or a .js or .mjs module; for a bare expression, use xmlsift get')
}

export async function loadTemplate(argument: string | undefined): Promise<unknown> {
  if (argument === undefined)
    throw new UsageError('give a template: inline JSON, a .json file, or a .js or .mjs module')
  return load(argument).catch((error) => {
    throw new UsageError(`cannot read the template ${describe(argument)}: ${error?.message ?? error}`)
  })
}

export const settingsOf = async (args: Arguments): Promise<Settings> => readSettings(await readingOptions(args))

/** With no path, standard input. A faulty file is reported, and the run goes on. */
export function filesOf(paths: readonly string[]): Files {
  if (paths.length === 0 && isatty(0))
    warn('xmlsift: no file was given, so it reads standard input; end that with Ctrl-D')
  const names = paths.length > 0 ? paths.flatMap(expandPattern) : [STANDARD_INPUT]
  return new Files(names, reportFault, new TerminalProgress())
}

/** A whole document may have any size, unless --max-bytes says otherwise. */
export const unbounded = (args: Arguments, settings: Settings): Settings =>
  args.has('max-bytes') ? settings : { ...settings, maxBytes: Infinity }

export async function rewritingOf(
  args: Arguments,
  paths: string[],
  others: readonly string[],
): Promise<Rewriting & { inputs: Files }> {
  const [options, inputs, flags] = [await readingOptions(args), filesOf(paths), ['write', ...others]]
  if (flags.filter((flag) => args.has(flag)).length > 1)
    throw new UsageError(`give only one of --${flags.slice(0, -1).join(', --')} and --${flags.at(-1)}`)
  if (args.has('write') && inputs.names.includes(STANDARD_INPUT))
    throw new UsageError('--write needs files, not standard input')
  return { inputs, options, mode: args.has('write') ? 'write' : args.has('check') ? 'check' : 'print' }
}

function endAt(fault: unknown, file: string): never {
  reportFault(fault, file)
  throw new Reported()
}

/** With `--each`, the files are read once to find the template. */
export async function recordJobOf(
  args: Arguments,
  takes: 'every file' | 'good files',
): Promise<RecordJob & { inputs: Files; warnings: Warnings }> {
  const [settings, each] = [await settingsOf(args), args.text('each')]
  const paths = [...args.positionals]
  let template = each === undefined ? compileForRecords(await loadTemplate(paths.shift()), settings) : undefined
  const inputs = filesOf(paths)
  if (!template) {
    // The second reading meets any fault again, and reports it after the records before it.
    inputs.onError = takes === 'every file' ? endAt : () => {}
    await inputs.makeRepeatable()
    const record = await outlineOfRecords(inputs, each as string, settings)
    template = compileForRecords(eachTemplate(each as string, record, 'strings'), settings)
    inputs.failures = 0
  }
  inputs.onError = takes === 'every file' ? endAt : reportFault
  const warnings = new Warnings(args, template, settings)
  const onInvalid = args.has('skip-invalid') ? warnings.onInvalid : undefined
  return { inputs, template, settings, warnings, observer: warnings.review, onInvalid }
}
