// Prints warnings and skipped records on standard error, for the commands that run a template.
import type { TemplateError } from '../base/errors.js'
import { Repairs } from '../explore/repairs.js'
import { Review } from '../explore/review.js'
import type { Warning } from '../explore/typing.js'
import type { Settings } from '../options/settings.js'
import type { Shape } from '../template/shape.js'
import type { Arguments } from './arguments.js'
import { describeError, messageOf, warn } from './report.js'

const SAMPLE_BYTES = 4 * 2 ** 20

const MAX_SKIPPED_REPORTED = 10

export type { Warning }

export const printWarning = ({ path, message }: Warning): void =>
  warn(`warning: ${path && `${path}: `}${messageOf(message)}`)

export const wantsWarnings = (args: Arguments): boolean => !args.has('quiet') || args.has('fail-on-warning')

/** Runs a command that has no template, and then warns of what --recover has repaired. */
export async function warnOfRepairs(args: Arguments, run: (repairs?: Repairs) => Promise<void>): Promise<void> {
  const repairs = args.has('recover') && !args.has('quiet') ? new Repairs() : undefined
  await run(repairs)
  if (repairs?.finding) printWarning(repairs.finding)
}

export class Warnings {
  /** Checks the template against the input. It is `undefined` when --quiet would discard its findings. */
  readonly review: Review | undefined
  #findings: Warning[] = []
  #skipped = 0

  constructor(
    private readonly args: Arguments,
    template: { readonly program: string; readonly shape: Shape },
    settings: Settings,
    /** The warnings from earlier passes over the input. */
    private readonly earlier: readonly Warning[] = [],
    /** Whether --skip-bad-files has already warned of a file. */
    private readonly hasSkippedFiles = false,
  ) {
    const reviewOptions = { sampleBytes: SAMPLE_BYTES, surveysAllFiles: args.has('fail-on-warning') }
    this.review = wantsWarnings(args) ? new Review(template, settings, reviewOptions) : undefined
  }

  readonly onInvalid = (error: TemplateError, file: string): void => {
    if (++this.#skipped <= MAX_SKIPPED_REPORTED && !this.args.has('quiet')) warn(describeError(file, error))
  }

  /** Collects all warnings after the input is read. Returns false if --fail-on-warning must discard the output. */
  finish(extra: readonly Warning[] = []): boolean {
    this.#findings = [...this.earlier, ...(this.review?.findings() ?? []), ...extra]
    const hasWarnings = this.#findings.length > 0 || this.hasSkippedFiles
    if (!hasWarnings || !this.args.has('fail-on-warning')) return true
    process.exitCode = 1
    return false
  }

  /** Sets the exit status to 1, and prints the warnings, or `reason` if there are none. */
  failWith(reason: string): void {
    process.exitCode = 1
    if (this.#findings.length === 0 && !this.args.has('quiet')) warn(`xmlsift: ${reason}`)
    this.print()
  }

  /** Prints the warnings, and the counts of skipped records and of CSV cells escaped as formulas. */
  print(escapedFormulas = 0): void {
    if (!this.args.has('quiet')) for (const finding of this.#findings) printWarning(finding)
    const skipped = this.#skipped
    if (skipped > 0)
      warn(`xmlsift: skipped ${skipped.toLocaleString('en')} invalid ${skipped === 1 ? 'record' : 'records'}`)
    const cells = `${escapedFormulas} ${escapedFormulas === 1 ? 'cell' : 'cells'}`
    if (escapedFormulas > 0)
      warn(`xmlsift: ${cells} got a leading ' so as not to run as a formula; --no-escape-formulas turns this off`)
  }
}
