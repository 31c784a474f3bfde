import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import type { FileInPlace, FileVersion } from './source.js'

/** A read of this size stays in the processor's cache on its way into the engine. */
const READ_SIZE = 2 ** 18
/** A file below this size is read with a single call. */
const WHOLE_SIZE = 2 ** 19

/** A buffer is reused between files, because allocating one costs more than reading a small file. */
let spareBuffer: Uint8Array | undefined

export const changedError = (): Error => new Error('the file changed while it was being read')

/** An open regular file. A read throws if the file has changed since it was opened. */
export class DiskFile implements FileInPlace {
  readonly version: FileVersion
  #descriptor: number
  #ownBuffer: Uint8Array | undefined

  constructor(readonly path: string) {
    this.#descriptor = openSync(path, 'r')
    this.version = this.#currentVersion()
  }

  /** Opens a file that another thread has open, and throws if it is no longer the same version. */
  static reopen(path: string, version: FileVersion): DiskFile {
    const file = new DiskFile(path)
    if (file.#is(version)) return file
    file.close()
    throw changedError()
  }

  /** Fills `buffer` from `start` on, as far as the file goes. */
  read(start: number, buffer: Uint8Array): Uint8Array {
    const { size } = this.version
    const wanted = Math.min(buffer.length, size - start)
    let length = readSync(this.#descriptor, buffer, 0, buffer.length, start)
    // A single read that returned the whole file cannot mix two versions, so it needs no check.
    if (start === 0 && length === size && size < buffer.length) return buffer.subarray(0, size)
    for (let more = length; more > 0 && length < wanted; length += more)
      more = readSync(this.#descriptor, buffer, length, wanted - length, start + length)
    if (!this.#is(this.#currentVersion())) throw changedError()
    return buffer.subarray(0, length)
  }

  /** Returns the whole content of a small file. The bytes are valid until the file is closed. */
  whole(): Uint8Array | undefined {
    const { size } = this.version
    const bytes = size > 0 && size < WHOLE_SIZE ? this.read(0, this.#buffer()) : undefined
    return bytes?.length === size ? bytes : undefined
  }

  /** Yields chunks that share one buffer. By default it reads to EOF, since files in /proc report a size of 0. */
  *chunks(start = 0, end = Infinity): Generator<Uint8Array> {
    for (let at = start; at < end; ) {
      const chunk = this.read(at, this.#buffer().subarray(0, Math.min(end - at, READ_SIZE)))
      if (chunk.length === 0) return
      at += chunk.length
      yield chunk
    }
  }

  close(): void {
    if (this.#descriptor >= 0) closeSync(this.#descriptor)
    this.#descriptor = -1
    spareBuffer = this.#ownBuffer ?? spareBuffer
    this.#ownBuffer = undefined
  }

  #buffer(): Uint8Array {
    if (this.#ownBuffer) return this.#ownBuffer
    this.#ownBuffer = spareBuffer ?? new Uint8Array(WHOLE_SIZE)
    spareBuffer = undefined
    return this.#ownBuffer
  }

  #currentVersion(): FileVersion {
    const { size, mtimeMs, ino } = fstatSync(this.#descriptor)
    return { size, mtimeMs, ino }
  }

  #is({ size, mtimeMs, ino }: FileVersion): boolean {
    return size === this.version.size && mtimeMs === this.version.mtimeMs && ino === this.version.ino
  }
}

/** Returns the first bytes of a file, which identify gzip and zip. */
export function headOf(path: string): Uint8Array {
  const file = new DiskFile(path)
  try {
    return file.read(0, new Uint8Array(4))
  } finally {
    file.close()
  }
}
