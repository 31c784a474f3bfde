// Input on its way to a worker is a copy, so that the caller is free to reuse its bytes at once.
import type { Job } from '../engine/reading.js'
import type { Chunk } from '../input/chunk.js'
import type { Task } from './messages.js'

const MOST_SPARE_BYTES = 64 * 2 ** 20
const LARGEST_SPARE = 16 * 2 ** 20

// Filling fresh memory costs several times more than the copy itself. Weak, so that an idle process lets go.
let spares: WeakRef<ArrayBuffer[]> | undefined

function allocate(size: number): Uint8Array {
  const buffers = spares?.deref() ?? []
  const index = buffers.findIndex(({ byteLength }) => byteLength >= size && byteLength <= 4 * size)
  // A little extra lets the next, slightly larger input use it too.
  const buffer = index >= 0 ? buffers.splice(index, 1)[0] : new ArrayBuffer(size + (size >>> 4) + 1)
  return new Uint8Array(buffer, 0, size)
}

export function recycle(buffer: ArrayBuffer | undefined): void {
  if (!buffer || buffer.byteLength > LARGEST_SPARE) return
  let buffers = spares?.deref()
  if (!buffers) {
    buffers = []
    spares = new WeakRef(buffers)
  }
  buffers.push(buffer)
  while (buffers.length > 64 || buffers.reduce((sum, { byteLength }) => sum + byteLength, 0) > MOST_SPARE_BYTES)
    buffers.shift()
}

export function taskFor(job: Job, input: Chunk): Task {
  if (typeof input !== 'string') {
    const copy = allocate(input.length)
    copy.set(input)
    return { job, input: copy }
  }
  // Encoding would hide a lone surrogate, and bytes with these early on would pass for another format.
  if ((job.settings.strict && !input.isWellFormed()) || input.slice(0, 4).includes('\0')) return { job, input }
  const bytes = allocate(Buffer.byteLength(input))
  new TextEncoder().encodeInto(input, bytes)
  return { job: { ...job, settings: { ...job.settings, encoding: 'utf-8' } }, input: bytes }
}
