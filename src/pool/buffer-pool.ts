// Buffers for the copies of input that go to workers.

import { type Chunk, isShared } from '../encodings/chunk.js'
import { MAX_PENDING_BYTES } from './placement.js'

/** A larger buffer is transferred to its worker, and is not reused. */
const MAX_SHARED_BYTES = 16 * 2 ** 20

// Fresh memory costs several times more than the copy into it, so buffers are kept, by size class.
let spares: SharedArrayBuffer[][] = []
let spareBytes = 0

const sizeClassOf = (size: number): number => 32 - Math.clz32(Math.max(size, 4096) - 1)

export function allocate(size: number): Buffer {
  if (size > MAX_SHARED_BYTES || typeof SharedArrayBuffer === 'undefined') return Buffer.allocUnsafeSlow(size)
  const sizeClass = sizeClassOf(size)
  const spare = spares[sizeClass]?.pop()
  spareBytes -= spare?.byteLength ?? 0
  return Buffer.from(spare ?? new SharedArrayBuffer(2 ** sizeClass), 0, size)
}

/** Copies `text` as UTF-8. Measuring takes as long as writing, so a short text gets room for the worst case. */
export function encodedCopy(text: string): Buffer {
  const room = allocate(3 * text.length <= MAX_SHARED_BYTES ? 3 * text.length : Buffer.byteLength(text))
  return room.subarray(0, room.write(text))
}

/** Keeps `copy` for reuse. No thread may read it afterwards. */
export function recycle(copy: Chunk | undefined): void {
  if (!copy || !isShared(copy) || spareBytes > MAX_PENDING_BYTES) return
  const sizeClass = sizeClassOf(copy.buffer.byteLength)
  spares[sizeClass] ??= []
  spares[sizeClass].push(copy.buffer)
  spareBytes += copy.buffer.byteLength
}

export function dropSpares(): void {
  spares = []
  spareBytes = 0
}
