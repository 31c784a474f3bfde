import { closeSync, ftruncateSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs'
import { join } from 'node:path'

const BLOCK_SIZE = 2 ** 20

/** An error in writing output. Unlike an error in one input file, it ends the whole run. */
export class OutputError extends Error {}

export function tryWrite<T>(path: string, action: () => T): T {
  try {
    return action()
  } catch (error) {
    throw new OutputError(`cannot write ${path}: ${(error as Error).message.split(',')[0]}`)
  }
}

export const tempPath = (folder: string): string =>
  join(folder, `.xmlsift-${process.pid}${Math.random().toString(36).slice(1)}.tmp`)

export const sleepSync = (ms: number): void => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms)

export function writeAll(descriptor: number, bytes: Uint8Array, position: number | null = null): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done, bytes.length - done, position === null ? null : position + done)
    } catch (error) {
      // EAGAIN means that a pipe, which another process has made non-blocking, is full.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error
      sleepSync(1)
    }
  }
}

/** A temporary file that is unlinked at once, so that nothing is left behind however the process ends. */
export class Spool {
  size = 0
  readonly #descriptor: number

  constructor(folder: string) {
    const path = tempPath(folder)
    this.#descriptor = openSync(path, 'wx+', 0o600)
    unlinkSync(path)
  }

  write(bytes: Uint8Array): void {
    writeAll(this.#descriptor, bytes, this.size)
    this.size += bytes.length
  }

  truncate(size: number): void {
    ftruncateSync(this.#descriptor, size)
    this.size = size
  }

  read(start: number, size: number): Buffer {
    const bytes = Buffer.allocUnsafe(size)
    return bytes.subarray(0, readSync(this.#descriptor, bytes, 0, size, start))
  }

  /** Yields the content in blocks that share one buffer. */
  *blocks(): Generator<Uint8Array> {
    const buffer = Buffer.allocUnsafeSlow(Math.min(BLOCK_SIZE, this.size))
    for (let at = 0; at < this.size; at += BLOCK_SIZE)
      yield buffer.subarray(0, readSync(this.#descriptor, buffer, 0, buffer.length, at))
  }

  close(): void {
    closeSync(this.#descriptor)
  }
}
