// Bounds the unpacked size of one input.
import { inputTooLarge } from '../base/errors.js'
import { type Chunk, sliceChunk, utf8Length } from '../encodings/chunk.js'
import type { Settings } from '../options/settings.js'

export interface SizeLimit {
  readonly name: 'maxBytes' | 'maxTotalBytes'
  readonly bytes: number
}

export type SizeSettings = Pick<Settings, 'maxBytes' | 'maxTotalBytes'>

/** The limit on an input that is streamed, if there is one. */
export const streamLimit = ({ maxTotalBytes }: SizeSettings): SizeLimit | undefined =>
  maxTotalBytes === undefined ? undefined : { name: 'maxTotalBytes', bytes: maxTotalBytes }

/** The limit on an input that is held whole. */
export const wholeLimit = ({ maxBytes, maxTotalBytes = Infinity }: SizeSettings): SizeLimit =>
  maxTotalBytes < maxBytes ? { name: 'maxTotalBytes', bytes: maxTotalBytes } : { name: 'maxBytes', bytes: maxBytes }

/** Returns the longest start of `text` that has at most `bytes` in UTF-8. */
function startOfText(text: string, bytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read)
}

/** Yields exactly what lies within `limit` before it throws, so that the result does not depend on the chunking. */
export async function* limited(chunks: AsyncIterable<Chunk>, limit: SizeLimit): AsyncGenerator<Chunk, void> {
  let room = limit.bytes
  for await (const chunk of chunks) {
    const size = utf8Length(chunk)
    if (size > room) {
      yield typeof chunk === 'string' ? startOfText(chunk, room) : sliceChunk(chunk, 0, room)
      throw inputTooLarge(limit.name, limit.bytes)
    }
    room -= size
    yield chunk
  }
}

/** Gzip can go on for ever and unpack to nothing, so its own size is bounded too, far above what real data needs. */
export function checkPackedSize(size: number, limit: SizeLimit | undefined): void {
  if (limit && size > 2 * limit.bytes + 2 ** 20) throw inputTooLarge(limit.name, limit.bytes)
}
