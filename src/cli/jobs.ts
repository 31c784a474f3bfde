// Builds the library's templates, inputs and jobs from a command's operands and flags.

import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { describe, TemplateError } from '../base/errors.js'
import { eachTemplate, withDistinctColumns } from '../explore/each.js'
import { readSettings, type Settings } from '../options/settings.js'
import type { RecordJob } from '../reading/stream/records.js'
import { Files } from '../sources/files.js'
import type { GoodFiles } from '../sources/good-files.js'
import type { Inputs } from '../sources/inputs.js'
import { list } from '../sources/listing.js'
import { compileForRecords, type RecordTemplate } from '../template/compile.js'
import { withFileName } from '../template/file-key.js'
import type { Table } from '../writers/tables/schema.js'
import { type Arguments, asUsage, UsageError } from './arguments.js'
import { columnTemplate, infersTemplate, readingOptions } from './flags.js'
import { typingOf } from './inference.js'
import { jsonDecoderFor } from './json-decoder.js'
import { TerminalProgress } from './progress.js'
import { describeError, fileWarner, ReportedError, reportError, warn } from './report.js'
import { type Warning, Warnings, wantsWarnings } from './warnings.js'

const loadKeyColumns = (): typeof import('../writers/key-columns.js') => require('../writers/key-columns.js')
const loadGoodFiles = (): typeof import('../sources/good-files.js') => require('../sources/good-files.js')
const loadDryRun = (): typeof import('../writers/tables/dry-run.js') => require('../writers/tables/dry-run.js')
const loadUnread = (): typeof import('./unread-warnings.js') => require('./unread-warnings.js')
const loadHtmlFiles = (): typeof import('../html/files.js') => require('../html/files.js')
const loadJsonSyntax = (): typeof import('./json-syntax.js') => require('./json-syntax.js')

const decode = (bytes: Uint8Array): string => jsonDecoderFor(bytes).decode(bytes)

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (cause) {
    throw new Error(loadJsonSyntax().describeJsonError(text) ?? (cause as Error).message, { cause })
  }
}

async function load(argument: string): Promise<unknown> {
  if (/\.json$/i.test(argument)) return parseJson(decode(readFileSync(argument)))
  if (/\.[cm]?js$/i.test(argument)) {
    const module = await import(pathToFileURL(argument).href)
    if (!('default' in module)) throw new Error('the module has no default export')
    return module.default
  }
  if (/^'\s*[{["]|^\s*[{[][^"]*[a-z@][^"]*$/i.test(argument))
    throw new Error(
      'the shell has taken its quotes, as cmd and PowerShell do; use --each PATH -c NAME=XPATH, or a .json file',
    )
  if (/^\s*[{["]/.test(argument)) return parseJson(argument)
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

async function pagesOf(args: Arguments, paths: readonly string[]): Promise<Files> {
  const { HtmlFiles, listPages } = loadHtmlFiles()
  const { encoding } = asUsage(() => readSettings({ encoding: args.text('encoding') }))
  const severity = args.has('strict') || args.has('fail-on-warning') ? 'error' : 'warning'
  const invalidBytes = args.has('replace-invalid') ? 'nothing' : severity
  const html = {
    encoding,
    maxBytes: args.number('max-bytes'),
    maxTotalBytes: args.number('max-total-bytes'),
    invalidBytes,
  } as const
  const listing = await listPages(paths)
  const pages = new HtmlFiles(listing, html, reportError, new TerminalProgress(listing.entries))
  pages.onWarning = fileWarner(args.has('quiet'))
  return pages
}

/** Lists the input files, or standard input if `paths` is empty. A bad file is reported, and the run continues. */
export async function filesOf(args: Arguments, paths: readonly string[]): Promise<Files> {
  if (paths.length === 0 && (require('node:tty') as typeof import('node:tty')).isatty(0))
    warn('xmlsift: no file was given, so it reads standard input; end that with Ctrl-D')
  if (paths.includes('')) throw new UsageError('the name of a file is empty')
  const all = paths.length > 0 ? paths : ['-']
  if (args.has('html')) return pagesOf(args, all)
  const listing = await list(all, true)
  return new Files(listing, reportError, new TerminalProgress(listing.entries))
}

/** Commands that read whole documents have no size limit unless --max-bytes sets one. */
export const withoutDefaultSizeLimit = (args: Arguments, settings: Settings): Settings =>
  args.has('max-bytes') ? settings : { ...settings, maxBytes: Infinity }

/** Lists the inputs of a command that has --write. `others` are the flags that exclude --write. */
export async function filesToRewrite(args: Arguments, paths: string[], others: readonly string[]): Promise<Files> {
  const [inputs, flags] = [await filesOf(args, paths), ['write', ...others]]
  if (flags.filter((flag) => args.has(flag)).length > 1)
    throw new UsageError(`give only one of --${flags.slice(0, -1).join(', --')} and --${flags.at(-1)}`)
  const output = args.text('output')
  if (output && existsSync(output)) {
    const zips = new Set(
      inputs.entries.flatMap((entry) => (typeof entry !== 'string' && 'zip' in entry ? entry.zip : [])),
    )
    if ([...zips].some((zip) => realpathSync.native(zip) === realpathSync.native(output)))
      throw new UsageError(`-o would replace the zip ${output} by plain XML; unpack that first`)
  }
  for (const entry of args.has('write') ? inputs.entries : []) {
    if (typeof entry === 'string' || 'error' in entry) continue
    if ('zip' in entry)
      throw new UsageError(`--write cannot change ${entry.name}, which is in a zip; unpack that first`)
    throw new UsageError(`--write needs files, not ${entry.name || 'standard input'}`)
  }
  return inputs
}

export function reportAndStop(error: unknown, file: string): never {
  reportError(error, file)
  throw new ReportedError()
}

/** With --skip-bad-files, prepares `files` for finding the bad ones, and for warning of each. */
export async function goodFilesOf(args: Arguments, files: Files): Promise<GoodFiles | undefined> {
  if (!args.has('skip-bad-files')) return undefined
  await files.makeRepeatable()
  // The warning is printed at once, since a later error may stop the run.
  return new (loadGoodFiles().GoodFiles)(files, (error, file) => {
    if (!args.has('quiet')) warn(`warning: skipped ${describeError(file, error)}`)
  })
}

type CommandJob = RecordJob & { readonly files: Files; readonly warnings: Warnings }

/**
 * Builds the job of a streaming command. With --each alone, a first pass over the files infers the template.
 * A command that gives `tablesOf` is all or nothing: a bad file stops it, unless --skip-bad-files leaves that out.
 */
export async function recordJobOf(
  args: Arguments,
  tablesOf?: (template: RecordTemplate) => readonly Table[],
): Promise<CommandJob> {
  const [settings, each] = [await settingsOf(args), infersTemplate(args) ? args.text('each') : undefined]
  const [paths, typing] = [[...args.positionals], typingOf(args, 'text', each !== undefined)]
  const compile = (source: unknown): RecordTemplate =>
    compileForRecords(args.has('with-filename') ? withFileName(source, each !== undefined) : source, settings)
  const given = each === undefined ? compile(columnTemplate(args) ?? (await loadTemplate(paths.shift()))) : undefined
  const files = await filesOf(args, paths)
  // The second pass meets any XML error again, and reports it after the records that precede it. Only a
  // `TemplateError`, from a limit of inference, is unique to the first pass.
  files.onError = tablesOf
    ? reportAndStop
    : (error, file) => error instanceof TemplateError && reportAndStop(error, file)
  const goodFiles = await goodFilesOf(args, files)
  // An inferred template reads everything.
  const seeksUnread = given && args.has('warn-unread') && wantsWarnings(args)
  if ((!given || seeksUnread) && !goodFiles) await files.makeRepeatable()
  let findings: Warning[] = []

  async function infer(inputs: Inputs): Promise<RecordTemplate> {
    findings = []
    const onFinding = (finding: Warning): void => void findings.push(finding)
    const found = (await eachTemplate(inputs, each as string, settings, typing, onFinding)) ?? [each as string, '.']
    return compile(args.text('format') === 'csv' ? withDistinctColumns(found, args.text('lists') === 'json') : found)
  }

  /** Drops the files in which `job` fails, and returns whether there are none. */
  async function screen(job: RecordJob, tables?: readonly Table[]): Promise<boolean> {
    const onInvalid = args.has('skip-invalid') ? () => {} : undefined
    return goodFiles?.screen((inputs) => loadDryRun().dryRun({ ...job, inputs, onInvalid }, tables)) ?? true
  }

  async function plainJob(): Promise<RecordJob> {
    const template = given ?? (await (goodFiles ? goodFiles.resultOf(infer) : infer(files)))
    const job = (): RecordJob => ({ inputs: goodFiles?.inputs ?? files, template, settings })
    if (args.text('lists') !== 'columns') return job()
    // The keys of a bad file must not count against the limit on columns.
    await screen(job())
    return loadKeyColumns().findKeyColumns(job())
  }

  let job = await plainJob()
  if (goodFiles && !(await screen(job, tablesOf?.(job.template)))) job = await plainJob()
  if (seeksUnread) findings.push(...(await loadUnread().unreadWarnings(job)))
  const hasSkippedFiles = job.inputs.names.length < files.names.length
  files.failures = 0
  if (!tablesOf) files.onError = reportError
  const warnings = new Warnings(args, job.template, settings, findings, hasSkippedFiles)
  const onInvalid = args.has('skip-invalid') ? warnings.onInvalid : undefined
  return { ...job, files, warnings, observer: warnings.review, onInvalid }
}
