// Presents files, pipes and standard input as the inputs of a job.
import { createReadStream, fstatSync, readSync, type Stats } from 'node:fs'
import { tmpdir } from 'node:os'
import { estimate, FileList, sizeOf } from './file-list.js'
import type { Inputs, Progress, SharedFiles } from './inputs.js'
import { type Entry, type Listing, nameOf, STANDARD_INPUT } from './listing.js'
import { OpenSource } from './source.js'
import { OutputError, Spool, tryWrite } from './spool.js'

const loadSkipped = (): typeof import('./skipped.js') => require('./skipped.js')

/** Gzip commonly compresses XML to less than this fraction of its size. */
const GZIP_RATIO = 0.2

export const displayName = (file: string): string => (file === STANDARD_INPUT ? '<stdin>' : file)

const isPipe = (entry: Entry): boolean => typeof entry !== 'string' && 'isPipe' in entry

/** On Windows, `fstat` can fail on a handle that is readable. */
function statsOfInput(): Stats | undefined {
  try {
    return fstatSync(0)
  } catch {
    return undefined
  }
}

/** Reads redirected standard input synchronously into one buffer. That is faster, and a file never blocks for long. */
function* readRedirectedFile(): Generator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(2 ** 20)
  for (let length = readSync(0, buffer); length > 0; length = readSync(0, buffer)) yield buffer.subarray(0, length)
}

export class Files implements Inputs {
  failures = 0
  readonly entries: readonly Entry[]
  readonly names: readonly string[]
  #files: FileList
  /** Temporary copies of the pipes that must be read twice, by index. */
  readonly #spools = new Map<number, Spool>()

  constructor(
    private readonly listing: Listing,
    public onError: (error: unknown, name: string) => unknown,
    readonly progress?: Progress,
  ) {
    this.entries = listing.entries
    this.#files = new FileList({ entries: this.entries })
    this.names = this.#files.names
  }

  shared: SharedFiles = {
    workFrom: (index) =>
      estimate(this.entries, index, 32, (entry) => sizeOf(entry) / (/\.gz$/i.test(nameOf(entry)) ? GZIP_RATIO : 1)),
    pick: (places) =>
      new FileList({
        entries: places.map((place) => this.entries[place]),
        versions: this.#files.list.versions,
        places,
      }),
    skipped: (budget) => (this.listing.skipped.length > 0 ? loadSkipped().skippedDocuments(this.listing, budget) : []),
  }

  get hasAnyGood(): boolean {
    return this.failures < this.names.length
  }

  addFileName(_error: unknown, _name: string): void {}

  fail(error: unknown, name: string): unknown {
    if (error instanceof OutputError) throw error
    this.failures++
    this.addFileName(error, name)
    return this.onError(error, name)
  }

  open(index: number): OpenSource {
    return this.#openBytes(index)
  }

  #openBytes(index: number): OpenSource {
    const onBytes = (count: number): void => this.progress?.addBytes(count)
    if (!isPipe(this.entries[index])) return this.#files.open(index, onBytes)
    const [name, spool] = [this.names[index], this.#spools.get(index)]
    if (spool) return new OpenSource(spool.blocks(), { size: spool.size, onBytes })
    if (name !== STANDARD_INPUT) return new OpenSource(createReadStream(name), { onBytes })
    const stats = statsOfInput()
    if (!stats?.isFile() && !stats?.isDirectory()) return new OpenSource(process.stdin, { onBytes })
    return new OpenSource(readRedirectedFile(), { size: stats.size, onBytes })
  }

  async makeRepeatable(): Promise<void> {
    const { entries } = this
    this.#files = new FileList({ entries, versions: new Float64Array(new SharedArrayBuffer(16 * entries.length)) })
    for (const [index, name] of this.names.entries()) {
      if (!isPipe(entries[index]) || this.#spools.has(index)) continue
      const place = `a copy of ${displayName(name)} in ${tmpdir()}`
      const [source, spool] = [this.#openBytes(index), tryWrite(place, () => new Spool(tmpdir()))]
      for (let chunk = await source.next(); chunk !== undefined; chunk = await source.next())
        tryWrite(place, () => spool.write(chunk as Uint8Array))
      this.#spools.set(index, spool)
    }
  }
}
