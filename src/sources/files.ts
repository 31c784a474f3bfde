import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { type Inputs, OpenSource, type Progress } from './source.js'
import { attempt, OutputError, Spool } from './spool.js'

export const STANDARD_INPUT = '-'
const READ_SIZE = 2 ** 20

export const displayName = (file: string): string => (file === STANDARD_INPUT ? '<stdin>' : file)

/** One buffer that stays in the cache, and no hop to another thread: a file never keeps a reader waiting for long. */
function* readRegularFile(descriptor: number, size: number): Generator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(size > 0 ? Math.min(size + 1, READ_SIZE) : READ_SIZE)
  for (let length = readSync(descriptor, buffer); length > 0; length = readSync(descriptor, buffer))
    yield buffer.subarray(0, length)
}

/** The one place where input files are opened. */
export class Files implements Inputs {
  failures = 0
  /** What came through pipes that have to be read twice. */
  readonly #spools = new Map<string, Spool>()

  constructor(
    readonly names: readonly string[],
    public onError: (error: unknown, name: string) => void,
    readonly progress?: Progress,
  ) {}

  get hasAnyGood(): boolean {
    return this.failures < this.names.length
  }

  fail(error: unknown, name: string): void {
    if (error instanceof OutputError) throw error
    this.failures++
    this.onError(error, name)
  }

  open(name: string): OpenSource {
    const opened = (chunks: unknown, size: number, onClose?: () => void): OpenSource => {
      this.progress?.begin(displayName(name), size)
      return new OpenSource(chunks, { size, onClose, onChunk: ({ length }) => this.progress?.addBytes(length) })
    }
    const spool = this.#spools.get(name)
    if (spool) return opened(spool.blocks(), spool.size)
    if (isPipe(name)) return opened(name === STANDARD_INPUT ? process.stdin : createReadStream(name), 0)
    const descriptor = name === STANDARD_INPUT ? 0 : openSync(name, 'r')
    const { size } = fstatSync(descriptor)
    let isOpen = descriptor > 0
    return opened(readRegularFile(descriptor, size), size, () => {
      if (isOpen) closeSync(descriptor)
      isOpen = false
    })
  }

  /** Lets the pipes among them be read more than once. */
  async makeRepeatable(): Promise<void> {
    for (const name of this.names.filter((each) => isPipe(each) && !this.#spools.has(each))) {
      const place = `a copy of ${displayName(name)} in ${tmpdir()}`
      const [source, spool] = [this.open(name), attempt(place, () => new Spool(tmpdir()))]
      for (let chunk = await source.next(); chunk !== undefined; chunk = await source.next())
        attempt(place, () => spool.write(chunk as Uint8Array))
      this.#spools.set(name, spool)
    }
  }
}

function isPipe(name: string): boolean {
  const stats = name === STANDARD_INPUT ? fstatSync(0) : statSync(name, { throwIfNoEntry: false })
  return stats !== undefined && !stats.isFile() && !stats.isDirectory()
}
