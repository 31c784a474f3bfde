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

/** SIGBREAK is Ctrl-Break on Windows, and is never raised elsewhere. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const

export const bytesOf = (data: Chunk): Uint8Array => (typeof data === 'string' ? Buffer.from(data) : data)

/** Defers termination signals while `work` runs. `work` can poll for one, and the signal is raised again afterwards. */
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
    // Windows can receive SIGHUP and SIGBREAK, but cannot send them.
    if (received) process.kill(process.pid, isWindows() ? 'SIGTERM' : received)
  }
}

/** Creates a file with the owner and mode in `stats`, or returns `undefined` if it cannot replace the original. */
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
    // An existing file may be writable even though its folder is not.
    if (!stats) throw error
    return new Spool(tmpdir())
  }
}

/** Returns whether all of `spool` was written. */
async function fillAndClose(name: string, descriptor: number, spool: Spool, stops: () => boolean): Promise<boolean> {
  try {
    for (const block of spool.blocks()) {
      tryWrite(name, () => writeAll(descriptor, block))
      await nextTurn()
      if (stops()) return false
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

/** Grows a file to `size` before any of it is overwritten, so that a full disk leaves it unchanged. */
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

/** Replaces the file atomically by a rename. If that would break hard links or change the owner, it writes in place. */
async function commit(name: string, { path, stats }: FileTarget, spool: Spool): Promise<void> {
  const temp = tempPath(dirname(path))
  await withoutInterrupts(async (isInterrupted) => {
    try {
      const copy = tryWrite(name, () => openLike(temp, stats))
      if (copy === undefined) {
        tryWrite(name, () => preallocate(path, spool.size))
        const file = tryWrite(name, () => openSync(path, 'r+'))
        // An in-place write ignores signals, because stopping halfway would corrupt the file.
        await fillAndClose(name, file, spool, () => false)
      } else if (await fillAndClose(name, copy, spool, isInterrupted)) tryWrite(name, () => rename(temp, path))
    } finally {
      rmSync(temp, { force: true })
    }
  })
}

/** Writes the output, and returns whether it should replace the file. */
type Produce = (output: Output) => Promise<boolean>

async function writeDirectly(name: string, descriptor: number, produce: Produce): Promise<void> {
  const write: Output['write'] = (data) => tryWrite(name, () => writeAll(descriptor, bytesOf(data)))
  await produce({ write, keep() {}, undo: () => false })
}

/** Spools output for a regular file until it is complete. A descriptor, device or pipe is written directly. */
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
  // An error in either stream is thrown by iterating the last one, so the callback ignores it.
  yield* pipeline(copies(), createGzip(), () => {})
}

/** The files already rewritten. Two paths may name one file, and an edit like removing `item[1]` must run once. */
const rewritten = new Set<string>()

function identityOf(path: string): string {
  // The inode alone is not enough, because some file systems give every file the same one.
  const { dev, ino, size, mtimeMs } = statSync(path, { bigint: true })
  return `${dev} ${ino} ${size} ${mtimeMs}`
}

/** Replaces a file with `parts`, if any, at most once, and gzipped if the original is. Parts may share a buffer. */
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
