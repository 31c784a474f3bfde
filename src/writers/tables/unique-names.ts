import { numbered } from '../../base/numbered.js'

/** Makes names unique. A duplicate gets a numeric suffix, chosen so that it collides with no name in `wanted`. */
export class UniqueNames {
  readonly #wanted: ReadonlySet<string>
  readonly #taken = new Set<string>()

  constructor(
    wanted: readonly string[],
    private readonly foldsCase: boolean,
    /** Fits a name to a limit on its length. Names are compared in that form. */
    private readonly shorten = (name: string): string => name,
  ) {
    this.#wanted = new Set(wanted.map((name) => this.#folded(name)))
  }

  take(name: string): string {
    const isTaken = (each: string): boolean => this.#taken.has(this.#folded(each))
    const free = isTaken(name) ? numbered(name, (each) => isTaken(each) || this.#wanted.has(this.#folded(each))) : name
    this.#taken.add(this.#folded(free))
    return this.shorten(free)
  }

  #folded(name: string): string {
    const short = this.shorten(name)
    // Upper-casing comes first, because two lower-case letters may share one capital, as σ and ς do.
    return this.foldsCase ? short.normalize().toUpperCase().toLowerCase() : short
  }
}
