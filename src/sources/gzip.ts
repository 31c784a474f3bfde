import type { Gunzip } from 'node:zlib'
import { loadZlib } from '../base/zlib.node.js'
import type { Problem } from '../encodings/chunk.js'

/** The source's gzip data is damaged. The reader of the stream adds the line and column. */
export class GzipError extends Error {
  constructor(cause: unknown) {
    super(`the gzip data is damaged (${(cause as Error | undefined)?.message})`)
  }

  get problem(): Problem {
    return { cause: this.message, hint: 'the file may be truncated', isAboutWholeInput: true }
  }
}

/** Input is written in steps of this size to bound the output, because deflate can expand data a thousandfold. */
export const STEP = 2 ** 14

/** Decompresses with `DecompressionStream`, which may reject a second gzip member or trailing bytes. */
export async function* gunzipOnWeb(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip')
  const [reader, writer] = [readable.getReader(), writable.getWriter()]
  const read = (): Promise<ReadableStreamReadResult<Uint8Array>> => reader.read()
  let reading = read()

  /** Yields output until `writing` is done. No more is written until then, as Node's stream has no back-pressure. */
  async function* drain(writing: Promise<void>): AsyncGenerator<Uint8Array> {
    try {
      for (;;) {
        const result = await Promise.race([reading, writing])
        if (!result || result.done) return
        yield result.value
        reading = read()
      }
    } catch (error) {
      throw new GzipError(error)
    }
  }

  try {
    for await (const chunk of chunks)
      for (let at = 0; at < chunk.length; at += STEP)
        yield* drain(writer.write(new Uint8Array(chunk.subarray(at, at + STEP))))
    // This promise never resolves, so only the end of the output or an error ends the last drain.
    yield* drain(writer.close().then(() => new Promise(() => {})))
  } finally {
    reading.catch(() => {})
    reader.cancel().catch(() => {})
  }
}

const isPadding = (byte: number): boolean =>
  byte === 0 || byte === 0x0a || byte === 0x0d || byte === 0x20 || byte === 0x09

/** Decompresses consecutive gzip members. It is driven by hand, since a pipe drops buffered output on an error. */
class GzipMembers {
  readonly output: Uint8Array[] = []
  #error: Error | undefined
  #written = 0
  #wake = (): void => {}

  constructor(readonly stream: Gunzip) {
    stream.on('data', (data) => this.output.push(data))
    stream.on('close', () => this.#wake())
    stream.on('error', (error) => {
      this.#error = error
    })
  }

  /** Writes `input` to zlib, or ends the stream if there is none. */
  #step(input?: Uint8Array): Promise<void> | undefined {
    if (this.stream.closed) return undefined
    return new Promise((resolve) => {
      this.#wake = resolve
      if (input) this.stream.write(input, (error) => error || resolve())
      else this.stream.end()
    })
  }

  /** Returns the unread rest of `input` if the gzip data ended within it. */
  async write(input: Uint8Array): Promise<Uint8Array | undefined> {
    await this.#step(input)
    this.#written += input.length
    // zlib reads a line break as the start of another member, and stops by itself at a zero byte. All its data errors
    // share one code, so only the message distinguishes a bad header from a bad checksum.
    if (this.#error) return /header check/.test(this.#error.message) && input.every(isPadding) ? input : undefined
    const unread = this.#written - this.stream.bytesWritten
    return unread > 0 ? input.subarray(input.length - unread) : undefined
  }

  async end(lastByte: number): Promise<void> {
    // zlib cannot reject a header from one byte of padding. Two more bytes reveal whether the member has ended.
    if (lastByte !== 0 && isPadding(lastByte)) {
      const hasEnded = await this.write(Uint8Array.of(0x0a, 0x0a))
      this.output.length = 0
      if (hasEnded) this.#error = undefined
      else this.#error ??= new Error('unexpected end of file')
    } else {
      await this.#step()
    }
  }

  check(): void {
    if (this.#error) throw new GzipError(this.#error)
  }
}

/** Decompresses any number of gzip members. Zero bytes may follow each member, and white space the last. */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const zlib = loadZlib()
  if (!zlib) return yield* gunzipOnWeb(chunks)
  let members: GzipMembers | undefined
  let lastByte = 0
  try {
    for await (const chunk of chunks) {
      lastByte = chunk.at(-1) ?? lastByte
      // Possible padding is written separately, because a write that fails loses its output.
      const body = chunk.findLastIndex((byte) => !isPadding(byte)) + 1
      for (let at = 0; at < chunk.length; ) {
        if (!members && isPadding(chunk[at])) {
          at++
          continue
        }
        members ??= new GzipMembers(zlib.createGunzip({ chunkSize: 2 ** 17 }))
        const end = Math.min(at + STEP, at < body ? body : chunk.length)
        const left = await members.write(chunk.subarray(at, end))
        yield* members.output.splice(0)
        at = end - (left?.length ?? 0)
        if (!left) {
          members.check()
          continue
        }
        members.stream.destroy()
        members = undefined
      }
    }
    await members?.end(lastByte)
    yield* members?.output ?? []
    members?.check()
  } finally {
    members?.stream.destroy()
  }
}

/** Decompresses a small file of one gzip member. Otherwise it returns `undefined`, and the caller uses `gunzip`. */
export function gunzipAtOnce(bytes: Uint8Array, maxBytes: number): Uint8Array | undefined {
  try {
    const size = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true)
    const zlib = loadZlib()
    if (!zlib || size > maxBytes) return undefined
    const options = { info: true, chunkSize: size + 64, maxOutputLength: size }
    const { buffer, engine } = zlib.gunzipSync(bytes, options) as unknown as { buffer: Buffer; engine: Gunzip }
    return engine.bytesWritten === bytes.length ? buffer : undefined
  } catch {
    return undefined
  }
}
