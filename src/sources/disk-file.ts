import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import type { FileInPlace, FileVersion } from './source.js'

/** Small enough to stay in the processor's cache on its way into the engine. */
const READ_SIZE = 2 ** 18
/** A smaller file is read in one go. */
const WHOLE_SIZE = 2 ** 19

/** Fresh memory would cost a small file more than reading it does. */
let spareBuffer: Uint8Array | undefined

export const changedError = (): Error => new Error('the file changed while it was being read')

/** An open regular file. It gives its bytes as they were when it was opened, or throws. */
export class DiskFile implements FileInPlace {
  readonly version: FileVersion
  #descriptor: number
  #ownBuffer: Uint8Array | undefined

  constructor(readonly path: string) {
    this.#descriptor = openSync(path, 'r')
    this.version = this.#currentVersion()
  }

  /** Opens the very file that another thread has open. */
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
    // One read that gave the whole file, and had room for more, cannot be a mix.
    if (start === 0 && length === size && size < buffer.length) return buffer.subarray(0, size)
    for (let more = length; more > 0 && length < wanted; length += more)
      more = readSync(this.#descriptor, buffer, length, wanted - length, start + length)
    if (!this.#is(this.#currentVersion())) throw changedError()
    return buffer.subarray(0, length)
  }

  /** All of it, if it is small. That is valid until it is closed. */
  whole(): Uint8Array | undefined {
    const { size } = this.version
    const bytes = size > 0 && size < WHOLE_SIZE ? this.read(0, this.#buffer()) : undefined
    return bytes?.length === size ? bytes : undefined
  }

  /** Each is valid until the next. With no `end` it reads what comes, since /proc says that its files are empty. */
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

/** The first bytes of a file, which tell how it is packed. */
export function headOf(path: string): Uint8Array {
  const file = new DiskFile(path)
  try {
    return file.read(0, new Uint8Array(4))
  } finally {
    file.close()
  }
}
