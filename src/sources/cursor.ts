import { onAbort, untilAborted } from '../base/abort.js'
import { checkSignal, describe, wrongType } from '../base/errors.js'
import { joinBytes } from '../encodings/chunk.js'
import type { Seekable } from '../options/types.js'
import { OpenSource } from './source.js'

/** Limits the length of one read, because a file may return a whole range as one buffer. */
const MAX_RANGE_LENGTH = 2 ** 25

export function checkFile(file: Seekable): void {
  const { size, read, slice } = Object(file)
  if (!Number.isSafeInteger(size) || size < 0 || (typeof read !== 'function' && typeof slice !== 'function'))
    throw wrongType('file', 'a Blob or { size, read(start, end) }', file)
}

/** Reads a file forward from a position, and never requests a byte twice. */
export class Cursor {
  /** The bytes already read beyond `position`. */
  #ahead: Uint8Array = new Uint8Array(0)

  constructor(
    private readonly file: Seekable,
    public position: number,
    private readonly signal: AbortSignal | undefined,
  ) {}

  get hasEnded(): boolean {
    return this.position >= this.file.size
  }

  /** Returns the next `size` bytes, or fewer at the end of the file, without advancing. */
  async peek(size: number): Promise<Uint8Array> {
    const end = Math.min(this.position + size, this.file.size)
    let at = this.#ahead.length
    if (this.position + at < end) {
      const all = joinBytes(this.#ahead, new Uint8Array(end - this.position - at))
      for await (const chunk of this.#read(this.position + at, end)) {
        all.set(chunk, at)
        at += chunk.length
      }
      this.#ahead = all
    }
    return this.#ahead.subarray(0, size)
  }

  /** Advances over up to `size` of the bytes that `peek` has read, and returns them. */
  skip(size: number): Uint8Array {
    const passed = this.#ahead.subarray(0, size)
    this.#ahead = this.#ahead.subarray(size)
    this.position += passed.length
    return passed
  }

  async *take(size: number): AsyncGenerator<Uint8Array> {
    const end = Math.min(this.position + size, this.file.size)
    if (this.#ahead.length > 0 && size > 0) yield this.skip(size)
    while (this.position < end)
      for await (const chunk of this.#read(this.position, Math.min(end, this.position + MAX_RANGE_LENGTH))) {
        this.position += chunk.length
        yield chunk
      }
  }

  async *#read(start: number, end: number): AsyncGenerator<Uint8Array> {
    const { file, signal } = this
    checkSignal(signal)
    const opening = Promise.resolve('read' in file ? file.read(start, end) : file.slice(start, end).stream()).then(
      (source) => new OpenSource(source),
    )
    const close = (): void => void opening.then((source) => source.close()).catch(() => {})
    const stoppable = <T>(answer: Promise<T>): Promise<T> => (signal ? untilAborted(answer, signal, close) : answer)
    // An abort may also come while the reader is paused between two chunks.
    const stopListening = signal && onAbort(signal, () => close())
    const call = `file.read(${start}, ${end})`
    let left = end - start
    try {
      const source = await stoppable(opening)
      for (let chunk = await stoppable(source.next()); chunk !== undefined; chunk = await stoppable(source.next())) {
        if (typeof chunk === 'string') throw new TypeError(`${call} must give bytes, not ${describe(chunk)}`)
        left -= chunk.length
        if (left < 0) throw new RangeError(`${call} gave more than ${end - start} bytes: the end is not included`)
        yield chunk
      }
      if (left > 0) throw new RangeError(`${call} gave ${left} bytes too few: has the file changed?`)
    } finally {
      stopListening?.()
      close()
    }
  }
}
