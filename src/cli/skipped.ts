import type { StreamOptions } from '../options/types.js'
import type { Arguments, Flags } from './arguments.js'
import { describeFault, warn } from './report.js'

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
