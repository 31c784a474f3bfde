// Reads one shard: from its cut to the first real record boundary at or after the next shard's cut.

import { inputTooLarge, templateError } from '../base/errors.js'
import { type Batch, RecordStream, type StreamJob } from '../engine/record-stream.js'
import type { Seekable } from '../options/types.js'
import { Cuts } from '../reading/parallel/cuts.js'
import { SerialReader } from '../reading/stream/serial-reader.js'
import { batches } from '../reading/stream/stream.js'
import { Cursor } from '../sources/cursor.js'
import { OpenSource } from '../sources/source.js'
import { type CutRule, type CutState, limitOf, type Position, type ShardData, type Start, startOf } from './messages.js'

const FIRST_SEARCH_BYTES = 2 ** 14
const LOCAL_SAMPLE = 2 ** 18
const MAX_STRIDE = 2 ** 25
/** With this limit a receipt, which holds two contexts, fits a queue message of 256 KiB. */
const MAX_CONTEXT_BYTES = 96 * 2 ** 10

export function checkCuttable(stream: RecordStream): void {
  if (stream.usesRecordPosition)
    throw templateError('', 'a shard cannot know the position() of its records, as in item[2]: use records()')
}

/** Returns the state of `stream`, if another machine could resume from it. The record count is left at 0. */
export function stateOf(stream: RecordStream): CutState | undefined {
  const { decoder } = stream
  const boundary = stream.boundary()
  const encoding = boundary && decoder.sharedEncoding(new Uint8Array(0))
  if (!boundary || !encoding) return undefined
  if (new TextEncoder().encode(JSON.stringify(boundary.context)).length > MAX_CONTEXT_BYTES) return undefined
  return { boundary, encoding, followsDeclaration: decoder.followsDeclaration, records: 0 }
}

/** Returns the distance to the next cut, or -1. It depends only on the file, so adjacent shards agree. */
async function findCut(cursor: Cursor, { tag, encoding, reach }: CutRule): Promise<number> {
  const cuts = new Cuts(Uint8Array.from(tag), encoding)
  for (let size = FIRST_SEARCH_BYTES; ; size *= 4) {
    const bytes = await cursor.peek(Math.min(size, reach))
    const cut = cuts.next(bytes)
    if (cut > 0) return cut
    // The tag from the file's head does not occur here, so another is guessed from a local sample.
    if (bytes.length < size) return Cuts.guess(bytes.subarray(0, LOCAL_SAMPLE), encoding)?.next(bytes) ?? -1
  }
}

export class ShardRange {
  /** The shard's start state. For a guess, `byte` is filled in once the cut is found. */
  start: Start
  end: Omit<Position, 'records'> | 'end' | undefined
  entityBytes = 0

  constructor(
    private readonly file: Seekable,
    private readonly shard: ShardData,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.start = shard.start
  }

  async *batches(job: StreamJob): AsyncGenerator<Batch> {
    const { start, signal } = this
    const { plan, index } = this.shard
    if (start === 'end') return
    const cursor = new Cursor(this.file, start === 'start' ? 0 : (start.byte ?? startOf(plan, index)), signal)
    if (!plan.cutting) return yield* this.#readAll(job, cursor)
    const { maxTotalBytes = Infinity } = job.settings
    if (this.file.size > maxTotalBytes) throw inputTooLarge('maxTotalBytes', maxTotalBytes)
    if (start !== 'start' && start.byte === undefined) {
      const cut = await findCut(cursor, plan.cutting)
      if (cut < 0) return
      cursor.skip(cut)
      this.start = { ...start, byte: cursor.position }
    }
    const size = limitOf(this.shard) - cursor.position
    if (size < 0) return

    const reader = new SerialReader(start === 'start' ? new RecordStream(job) : RecordStream.at(job, start), signal)
    try {
      checkCuttable(reader.stream)
      yield* this.#readToBoundary(reader, cursor, size, plan.cutting)
      this.entityBytes = reader.stream.entityBytes
    } finally {
      reader.stream.close()
    }
  }

  async *#readAll(job: StreamJob, cursor: Cursor): AsyncGenerator<Batch> {
    const source = new OpenSource(cursor.take(Infinity), { size: this.file.size })
    try {
      yield* batches(source, job, { signal: this.signal })
      this.end = 'end'
    } finally {
      await source.close()
    }
  }

  async *#readToBoundary(reader: SerialReader, cursor: Cursor, size: number, cutting: CutRule): AsyncGenerator<Batch> {
    // After each cut that is not a record boundary, the stride grows, so that failed attempts cost little.
    for (let stride = size, misses = 0; ; stride = Math.min(4 ** misses++, MAX_STRIDE)) {
      for await (const chunk of cursor.take(stride)) yield* reader.read(chunk)
      if (cursor.hasEnded) break
      const cut = await findCut(cursor, cutting)
      yield* reader.read(cursor.skip(cut > 0 ? cut : Infinity))
      const state = cut > 0 && stateOf(reader.stream)
      if (!state) continue
      this.end = { ...state, byte: cursor.position }
      return
    }
    yield* reader.read('', true)
    this.end = 'end'
  }
}
