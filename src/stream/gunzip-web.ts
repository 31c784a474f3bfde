import { GzipError } from './gzip-error.js'

/** Deflate expands up to a thousandfold, so this bounds what one write can give. */
export const STEP = 2 ** 14

/** On the web's `DecompressionStream`, which may take only one member and nothing behind it. */
export async function* gunzipOnWeb(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip')
  const [reader, writer] = [readable.getReader(), writable.getWriter()]
  const read = (): Promise<ReadableStreamReadResult<Uint8Array>> => reader.read()
  let reading = read()

  /** Yields output until `writing` is done, and only then lets more in: Node's stream has no back-pressure. */
  async function* drain(writing: Promise<void>): AsyncGenerator<Uint8Array> {
    try {
      for (
        let result = await Promise.race([reading, writing]);
        result && !result.done;
        result = await Promise.race([reading, writing])
      ) {
        yield result.value
        reading = read()
      }
    } catch (fault) {
      throw new GzipError(fault)
    }
  }

  try {
    for await (const chunk of chunks)
      for (let at = 0; at < chunk.length; at += STEP)
        yield* drain(writer.write(new Uint8Array(chunk.subarray(at, at + STEP))))
    // Only the end of the output, or a fault, ends this one.
    yield* drain(writer.close().then(() => new Promise(() => {})))
  } finally {
    reading.catch(() => {})
    reader.cancel().catch(() => {})
  }
}
