// Findings on standard error, for the commands that run a template.
import { Review } from '../explore/review.js'
import type { Finding } from '../explore/types.js'
import type { Settings } from '../options/settings.js'
import type { StreamOptions } from '../options/types.js'
import type { Shape } from '../template/shape.js'
import type { Arguments, Flags } from './arguments.js'
import { describeFault, messageOf, warn } from './report.js'

export const SAMPLE_BYTES = 4 * 2 ** 20

export const WARNING_FLAGS: Flags = {
  'fail-on-warning': { help: 'Exit with 1 on a warning, and write nothing' },
}

export class Warnings {
  /** Absent where nobody would hear of its findings. */
  readonly review: Review | undefined
  #findings: Finding[] = []

  constructor(
    private readonly args: Arguments,
    template: { readonly program: string; readonly shape: Shape },
    settings: Settings,
  ) {
    const isWanted = !args.has('quiet') || args.has('fail-on-warning')
    this.review = isWanted ? new Review(template, settings, { sampleBytes: SAMPLE_BYTES, checksAll: false }) : undefined
  }

  /** Once the input has been read. Returns whether the result may be kept. */
  judge(): boolean {
    this.#findings = this.review?.findings() ?? []
    if (this.#findings.length === 0 || !this.args.has('fail-on-warning')) return true
    process.exitCode = 1
    return false
  }

  /** Ends the run with status 1, and tells why: by the findings, or else by `reason`. */
  failFor(reason: string): void {
    process.exitCode = 1
    if (this.#findings.length === 0 && !this.args.has('quiet')) warn(`xmlsift: ${reason}`)
    this.print()
  }

  print(): void {
    if (this.args.has('quiet')) return
    for (const { path, message } of this.#findings) warn(`warning: ${path && `${path}: `}${messageOf(message)}`)
  }
}

const MOST_TOLD = 10

export const SKIP_FLAG: Flags = { 'skip-invalid': { help: 'Skip a record whose required or map fails' } }

/** Tells of the records that --skip-invalid leaves out. */
export class Skipped {
  #count = 0

  constructor(private readonly args: Arguments) {}

  handlerFor(file: string): StreamOptions['onInvalid'] {
    if (!this.args.has('skip-invalid')) return undefined
    return (error) => {
      if (++this.#count <= MOST_TOLD && !this.args.has('quiet')) warn(describeFault(file, error))
    }
  }

  print(): void {
    if (this.#count > 0)
      warn(`xmlsift: skipped ${this.#count.toLocaleString('en')} invalid ${this.#count === 1 ? 'record' : 'records'}`)
  }
}
