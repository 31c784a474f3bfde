import { wrongType } from '../base/errors.js'
import { type Chunk, joinBytes } from '../encodings/chunk.js'
import { isGzip } from '../encodings/detect.js'
import { gunzip } from '../sources/gzip.js'
import type { OpenSource } from '../sources/source.js'

async function* bytesOf(head: Uint8Array, rest: OpenSource): AsyncGenerator<Uint8Array> {
  for (let chunk: Chunk | undefined = head; chunk !== undefined; chunk = await rest.next()) {
    if (typeof chunk === 'string') throw wrongType('each chunk of a gzipped source', 'bytes', chunk)
    yield chunk
  }
}

/** The chunks of `source`, unzipped if they start as gzip does. */
export async function* unpacked(source: OpenSource): AsyncGenerator<Chunk, void> {
  let head: Uint8Array = new Uint8Array(0)
  let chunk = await source.next()
  for (; chunk !== undefined && typeof chunk !== 'string'; chunk = await source.next()) {
    head = head.length === 0 && chunk.length >= 2 ? chunk : joinBytes(head, chunk)
    if (head.length < 2) continue
    if (isGzip(head)) return yield* gunzip(bytesOf(head, source))
    chunk = ''
    break
  }
  if (head.length > 0) yield head
  for (; chunk !== undefined; chunk = await source.next()) yield chunk
}
