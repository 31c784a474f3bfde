import { isBundled } from '../bundled.node.js'
import { gunzip as gunzipPortably, STEP } from './gunzip.portable.js'
import { GzipError } from './gzip-error.js'

/** Steps through the input by hand: a piped stream would drop its buffered output at a fault. */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  // Bundled into an ES module, this build has no working `require`.
  if (isBundled()) return yield* gunzipPortably(chunks)
  const stream = (require('node:zlib') as typeof import('node:zlib')).createGunzip({ chunkSize: 2 ** 17 })
  const output: Uint8Array[] = []
  let fault: Error | undefined
  let wake = (): void => {}
  stream.on('data', (data) => output.push(data))
  stream.on('close', () => wake())
  stream.on('error', (error) => {
    fault = error
  })

  async function* step(input?: Uint8Array): AsyncGenerator<Uint8Array> {
    if (!stream.closed)
      await new Promise<void>((resolve) => {
        wake = resolve
        if (input) stream.write(input, (error) => error || resolve())
        else stream.end()
      })
    yield* output.splice(0)
    if (fault) throw new GzipError(fault)
  }

  try {
    for await (const chunk of chunks)
      for (let at = 0; at < chunk.length; at += STEP) yield* step(chunk.subarray(at, at + STEP))
    yield* step()
  } finally {
    stream.destroy()
  }
}
