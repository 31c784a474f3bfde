import { closeSync, fchmodSync, fchownSync, fsyncSync, ftruncateSync, openSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, sep } from 'node:path'
import { nextTurn } from '../../base/time-slices.js'
import type { Chunk } from '../../encodings/chunk.js'
import { isGzip } from '../../encodings/detect.js'
import { headOf } from '../../sources/disk-file.js'
import { OutputError, Spool, tempPath, tryWrite, writeAll } from '../../sources/spool.js'
import { isWindows } from '../../sources/windows-paths.js'
import type { Output } from '../write.js'
import { isDevicePath } from './devices.js'
import { rename } from './rename.js'
import { type FileTarget, findTarget, type Target } from './target.js'

/** The last is Ctrl-Break on Windows, and nothing elsewhere. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const

export const bytesOf = (data: Chunk): Uint8Array => (typeof data === 'string' ? Buffer.from(data) : data)

/** Runs `work` with the signals that end a process held back. It is told of one, and the process ends after it. */
export async function withoutInterrupts(work: (isInterrupted: () => boolean) => Promise<void>): Promise<void> {
  let received: NodeJS.Signals | undefined
  const onSignal = (signal: NodeJS.Signals): void => {
    received = signal
  }
  for (const signal of SIGNALS) process.on(signal, onSignal)
  try {
    await work(() => received !== undefined)
    await nextTurn()
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal)
    // Windows tells of SIGHUP and SIGBREAK, but cannot send them.
    if (received) process.kill(process.pid, isWindows() ? 'SIGTERM' : received)
  }
}

/** A new file that can take the place of one with `stats`, unless it cannot be made the same. */
function openLike(path: string, stats: FileTarget['stats']): number | undefined {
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

function spoolFor({ path, stats }: FileTarget): Spool {
  try {
    return new Spool(dirname(path))
  } catch (error) {
    // A file may be writable in a folder that is not.
    if (!stats) throw error
    return new Spool(tmpdir())
  }
}

/** Returns whether all of `spool` was written. */
async function fillAndClose(
  name: string,
  descriptor: number,
  spool: Spool,
  isStopped: () => boolean,
): Promise<boolean> {
  try {
    for (const block of spool.blocks()) {
      tryWrite(name, () => writeAll(descriptor, block))
      await nextTurn()
      if (isStopped()) return false
    }
    tryWrite(name, () => {
      ftruncateSync(descriptor, spool.size)
      fsyncSync(descriptor)
    })
    return true
  } finally {
    closeSync(descriptor)
  }
}

/** Lets a file grow to `size` before any of it is overwritten, so that a full disk leaves it as it was. */
function preallocate(path: string, size: number): void {
  const [before, descriptor] = [statSync(path).size, openSync(path, 'r+')]
  try {
    const zeros = new Uint8Array(2 ** 16)
    for (let at = before; at < size; at += zeros.length) writeAll(descriptor, zeros.subarray(0, size - at), at)
  } catch (error) {
    ftruncateSync(descriptor, before)
    throw error
  } finally {
    closeSync(descriptor)
  }
}

/** Renames a copy of `spool` over the file, or, where that would split its links or change its owner, writes into it. */
async function commit(name: string, { path, stats }: FileTarget, spool: Spool): Promise<void> {
  const temp = tempPath(dirname(path))
  await withoutInterrupts(async (isInterrupted) => {
    try {
      const copy = tryWrite(name, () => openLike(temp, stats))
      if (copy === undefined) {
        tryWrite(name, () => preallocate(path, spool.size))
        const file = tryWrite(name, () => openSync(path, 'r+'))
        // Half of it would be worse than a late end.
        await fillAndClose(name, file, spool, () => false)
      } else if (await fillAndClose(name, copy, spool, isInterrupted)) tryWrite(name, () => rename(temp, path))
    } finally {
      rmSync(temp, { force: true })
    }
  })
}

/** Returns whether there is anything worth replacing the file with. */
type Produce = (output: Output) => Promise<boolean>

async function writeDirectly(name: string, descriptor: number, produce: Produce): Promise<void> {
  const write: Output['write'] = (data) => tryWrite(name, () => writeAll(descriptor, bytesOf(data)))
  await produce({ write, keep() {}, undo: () => false })
}

/** Output for a file waits in a spool until it is whole. A descriptor, a device or a pipe is written directly. */
export async function writeFile(name: string, target: Target, produce: Produce): Promise<void> {
  if (typeof target === 'number') return writeDirectly(name, target, produce)
  if (target.stats ? !target.stats.isFile() : isDevicePath(target.path)) {
    const descriptor = tryWrite(name, () => openSync(target.path, 'w'))
    return writeDirectly(name, descriptor, produce).finally(() => closeSync(descriptor))
  }
  if (name.endsWith('/') || name.endsWith(sep)) throw new OutputError(`cannot write ${name}: give a file, not a folder`)
  const spool = tryWrite(name, () => spoolFor(target))
  let kept = 0
  const output: Output = {
    write: (data) => tryWrite(name, () => spool.write(bytesOf(data))),
    keep() {
      kept = spool.size
    },
    undo() {
      spool.truncate(kept)
      return true
    },
  }
  try {
    if (await produce(output)) await commit(name, target, spool)
  } finally {
    spool.close()
  }
}

async function* gzipped(parts: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const [{ pipeline }, { createGzip }] = [await import('node:stream'), await import('node:zlib')]
  async function* copies(): AsyncGenerator<Uint8Array> {
    for await (const part of parts) yield Buffer.from(part)
  }
  // A fault of either comes out of the loop over the last.
  yield* pipeline(copies(), createGzip(), () => {})
}

/** A link or a second path can lead to a file again, and an edit such as removing `item[1]` must not be made twice. */
const rewritten = new Set<string>()

function identityOf(path: string): string {
  // Some file systems give every file the same number.
  const { dev, ino, size, mtimeMs } = statSync(path, { bigint: true })
  return `${dev} ${ino} ${size} ${mtimeMs}`
}

/** Puts `parts`, if there are any, in the place of a file, once, and gzipped if that is. Each is valid until the next. */
export async function writeBack(name: string, parts: AsyncIterable<Uint8Array> | readonly Uint8Array[]): Promise<void> {
  const rest = (async function* () {
    yield* parts
  })()
  const first = await rest.next()
  if (first.done) return
  async function* all(): AsyncGenerator<Uint8Array> {
    yield first.value as Uint8Array
    yield* rest
  }
  try {
    if (rewritten.has(identityOf(name))) return
    await writeFile(name, findTarget(name), async (output) => {
      for await (const part of isGzip(headOf(name)) ? gzipped(all()) : all()) await output.write(part)
      return true
    })
    rewritten.add(identityOf(name))
  } finally {
    await rest.return()
  }
}
