// Input on its way to a worker is a copy, so that the caller is free to reuse its bytes at once.

import { type Chunk, isShared } from '../encodings/chunk.js'
import { MAX_PENDING_BYTES } from './placement.js'

/** Larger copies are moved to their worker, and not used again. */
const MAX_SHARED_BYTES = 16 * 2 ** 20

// Filling fresh memory costs several times more than the copy itself. By the power of two of their size.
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

/** `text` as UTF-8. Measuring it takes as long as writing it, so a short one gets all the room that it could need. */
export function encodedCopy(text: string): Buffer {
  const room = allocate(3 * text.length <= MAX_SHARED_BYTES ? 3 * text.length : Buffer.byteLength(text))
  return room.subarray(0, room.write(text))
}

/** For a copy that no thread will read again. */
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
