import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname } from 'node:path'
import { nextTurn } from '../../base/time-slices.js'
import type { Chunk } from '../../encodings/chunk.js'
import type { OpenSource } from '../../sources/source.js'
import { attempt, draftPath, Spool, writeAll } from '../../sources/spool.js'
import type { Output } from '../write.js'
import { findTarget, type Target } from './target.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Runs `work` with the signals that end a process held back. It is told of one, and the process ends after it. */
export async function withoutInterrupts(work: (isInterrupted: () => boolean) => Promise<void>): Promise<void> {
  let received: NodeJS.Signals | undefined
  const note = (signal: NodeJS.Signals): void => {
    received = signal
  }
  for (const signal of SIGNALS) process.on(signal, note)
  try {
    await work(() => received !== undefined)
    await nextTurn()
  } finally {
    for (const signal of SIGNALS) process.off(signal, note)
    if (received) process.kill(process.pid, received)
  }
}

/** A new file that can take the place of one with `stats`, unless it cannot be made the same. */
function openLike(path: string, stats: Stats | undefined): number | undefined {
  if (!stats) return openSync(path, 'wx')
  if (stats.nlink > 1) return undefined
  let descriptor: number | undefined
  try {
    descriptor = openSync(path, 'wx', 0o600)
    fchownSync(descriptor, stats.uid, stats.gid)
    fchmodSync(descriptor, stats.mode)
    return descriptor
  } catch {
    if (descriptor !== undefined) closeSync(descriptor)
    return undefined
  }
}

function spoolFor(path: string, exists: boolean): Spool {
  try {
    return new Spool(dirname(path))
  } catch (error) {
    // A file may be writable in a folder that is not.
    if (!exists) throw error
    return new Spool(tmpdir())
  }
}

/** Output for a file waits in a spool until it is whole. A descriptor, a device or a pipe is written directly. */
class FileOutput implements Output {
  readonly #sink: Spool | number
  #kept = 0

  constructor(
    private readonly name: string,
    private readonly target: Target,
  ) {
    this.#sink = attempt(name, () => {
      if (typeof target === 'number') return target
      return target.stats && !target.stats.isFile()
        ? openSync(target.path, 'w')
        : spoolFor(target.path, Boolean(target.stats))
    })
  }

  write(data: string | Uint8Array): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data
    const sink = this.#sink
    attempt(this.name, () => (typeof sink === 'number' ? writeAll(sink, bytes) : sink.write(bytes)))
  }

  keep(): void {
    if (this.#sink instanceof Spool) this.#kept = this.#sink.size
  }

  undo(): boolean {
    if (this.#sink instanceof Spool) this.#sink.truncate(this.#kept)
    return this.#sink instanceof Spool
  }

  /** Renames a copy over the file, or, where that would split its links or change its owner, writes into it. */
  async commit(): Promise<void> {
    const { name, target } = this
    const spool = this.#sink
    if (typeof spool === 'number' || typeof target === 'number') return
    const draft = draftPath(dirname(target.path))
    await withoutInterrupts(async (isInterrupted) => {
      const copy = attempt(name, () => openLike(draft, target.stats))
      const descriptor = copy ?? attempt(name, () => openSync(target.path, 'r+'))
      try {
        for (const block of spool.blocks()) {
          attempt(name, () => writeAll(descriptor, block))
          await nextTurn()
          if (copy !== undefined && isInterrupted()) return
        }
        attempt(name, () => {
          ftruncateSync(descriptor, spool.size)
          fsyncSync(descriptor)
          if (copy !== undefined) renameSync(draft, target.path)
        })
      } finally {
        closeSync(descriptor)
        rmSync(draft, { force: true })
      }
    })
  }

  close(): void {
    if (this.#sink instanceof Spool) this.#sink.close()
    else if (typeof this.target !== 'number') closeSync(this.#sink)
  }
}

/** `produce` returns whether there is anything worth replacing the file with. */
export async function writeFile(
  name: string,
  target: Target,
  produce: (output: Output) => Promise<boolean>,
): Promise<void> {
  const output = new FileOutput(name, target)
  try {
    if (await produce(output)) await output.commit()
  } finally {
    output.close()
  }
}

/** Puts `data` in the place of the file that `source` has read, gzipped if that was. */
export const writeBack = (name: string, source: OpenSource, data: Chunk): Promise<void> =>
  writeFile(name, findTarget(name), async (output) => {
    await output.write(source.isGzipped ? (await import('node:zlib')).gzipSync(data) : data)
    return true
  })
