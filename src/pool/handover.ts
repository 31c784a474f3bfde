// Input on its way to a worker is a copy, so that the caller is free to reuse its bytes at once.

import { type Chunk, copyShared, isShared } from '../encodings/chunk.js'
import type { Job } from '../engine/reading.js'
import { type Answer, isPiece, type Order, type WholeOrder } from './messages.js'
import { MOST_QUEUED_BYTES } from './policy.js'

/** Larger copies are moved to their worker, and not used again. */
const LARGEST_SHARED = 16 * 2 ** 20

// Filling fresh memory costs several times more than the copy itself. By the power of two of their size.
let spares: SharedArrayBuffer[][] = []
let spareBytes = 0

const sizeClassOf = (size: number): number => 32 - Math.clz32(Math.max(size, 4096) - 1)

export function allocate(size: number): Buffer {
  if (size > LARGEST_SHARED || typeof SharedArrayBuffer === 'undefined') return Buffer.allocUnsafeSlow(size)
  const sizeClass = sizeClassOf(size)
  const spare = spares[sizeClass]?.pop()
  spareBytes -= spare?.byteLength ?? 0
  return Buffer.from(spare ?? new SharedArrayBuffer(2 ** sizeClass), 0, size)
}

/** For a copy that no thread will read again. */
export function recycle(copy: Chunk): void {
  if (!isShared(copy) || spareBytes > MOST_QUEUED_BYTES) return
  const sizeClass = sizeClassOf(copy.buffer.byteLength)
  spares[sizeClass] ??= []
  spares[sizeClass].push(copy.buffer)
  spareBytes += copy.buffer.byteLength
}

/** Recycles the input of an order that is done. A piece stays its stream's, which may have to read it again. */
export function release(order: Order): void {
  if (!isPiece(order)) recycle(order.input)
}

export function dropSpares(): void {
  spares = []
  spareBytes = 0
}

let lastJob: Job | undefined

export function copyOf(given: Job, input: Chunk): WholeOrder {
  // One object crosses once in a message, however many orders have it.
  const isSame =
    lastJob?.program === given.program && lastJob.settings === given.settings && !given.layout && !given.watching
  const job = isSame ? (lastJob as Job) : given
  lastJob = job
  if (typeof input !== 'string') {
    const copy = allocate(input.length)
    copyShared(input, copy, 0)
    return { job, input: copy }
  }
  // Encoding would hide a lone surrogate, and bytes that start in these ways would pass for something else.
  if ((job.settings.strict && !input.isWellFormed()) || /^(\uFEFF|.{0,3}\0|BZh|PK)/s.test(input.slice(0, 4)))
    return { job, input }
  const bytes = allocate(Buffer.byteLength(input))
  bytes.write(input)
  return { job: { ...job, settings: { ...job.settings, encoding: 'utf-8' } }, input: bytes }
}

/**
 * What a trip to a worker and back would cost, found with no worker. A rehearsal runs from one warm cache, and the
 * real thing across two, with a thread to wake: hence the margin.
 */
export function rehearseHop(job: Job, input: Chunk): number {
  const margin = 4
  const answer: Answer = {
    ms: 0,
    tape: { words: new Int32Array(64), numbers: new Float64Array(8), ascii: [''], wide: '', records: 0, sightings: '' },
  }
  let best = Infinity
  for (let round = 0; round < 3; round++) {
    const start = performance.now()
    const order = copyOf(job, input)
    globalThis.structuredClone?.(order)
    globalThis.structuredClone?.(answer)
    recycle(order.input)
    best = Math.min(best, performance.now() - start)
  }
  return margin * best
}
