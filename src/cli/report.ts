import { TemplateError, XmlError } from '../base/errors.js'
import { LocatedError } from '../base/located-error.js'
import { withoutControls } from '../base/printable.js'
import { displayName } from '../sources/files.js'
import { clearProgress } from './progress.js'
import { writeStderr } from './standard-streams.js'

// The library's messages name options. The command replaces each with the matching flag.
const FLAG_WORDING: readonly (readonly [string, string])[] = [
  ['in the encoding option', 'with --encoding'],
  ["entities: 'html'", '--entities html'],
  ['in the entities option or the dtd option', 'with --entity or --dtd'],
  ['in the entities option', 'with --entity or --dtd'],
  ['set replaceInvalid', 'use --replace-invalid'],
  ['recover: true', '--recover'],
  ["namespaces: 'ignore'", '--ignore-ns'],
  ['give its URI in namespaces', 'give its URI with --ns'],
  ['the create option', '--create'],
  ['dtd: false', '--no-dtd'],
  ['or give it as a string', 'or convert it to UTF-8'],
  ['in the variables option', 'with --var'],
  ['give it in the documents option', 'give it with --doc NAME=FILE'],
  ['in the documents option', 'of --doc'],
  ['limits.maxBytes', '--max-bytes'],
  ['limits.maxTotalBytes', '--max-total-bytes'],
  ['limits.maxDepth', '--max-depth'],
  ['limits.maxEntityBytes', '--max-entity-bytes'],
  ["lists: 'json'", '--lists json'],
  ["lists: 'columns'", '--lists columns'],
  ['in the name option', 'with --name'],
  ['in the schema option', 'with --schema'],
  ['indentSize must', '--indent must'],
  ['lineEnd must', '--line-end must'],
  ['emptyTags must', '--empty-tags must'],
  ['printWidth must', '--print-width must'],
  ['omit must', '--omit must'],
  ['preserve must', '--preserve must'],
  ['maxRecords writes several', '--chunk writes several'],
  ['splitBy would make', '--split-by would make'],
  ['addColumns: true', '--add-columns'],
  ['deleteWhen', '--delete-when'],
  ['insertXml()', 'insert'],
  ['records()', 'xmlsift records'],
]

export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error)
  return FLAG_WORDING.reduce((text, [option, flag]) => text.replace(option, flag), message)
}

/** Whether the template itself is invalid, as opposed to a `map` function having thrown on a value. */
export function isTemplateError(error: unknown): boolean {
  return error instanceof TemplateError && error.code === 'TEMPLATE_INVALID' && !('cause' in error)
}

export function warn(message: string): void {
  clearProgress()
  writeStderr(`${message}\n`)
}

export function describeError(file: string, error: unknown): string {
  const place = error instanceof XmlError || error instanceof LocatedError ? `:${error.line}:${error.column}` : ''
  return `${displayName(file)}${place}: ${withoutControls(messageOf(error))}`
}

/** Stops a run whose error has already been printed. */
export class ReportedError extends Error {}

/** Prints the error of one file and sets the exit status to 1, without stopping the run. */
export function reportError(error: unknown, file: string): void {
  warn(describeError(file, error))
  process.exitCode = 1
}

/** Returns a function that prints a warning about one file, unless `isQuiet`. The exit status stays as it is. */
export const fileWarner =
  (isQuiet: boolean) =>
  (warning: Error, file: string): void => {
    if (!isQuiet) warn(`warning: ${describeError(file, warning)}`)
  }
