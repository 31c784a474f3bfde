// Reads a stream from end to end: here, or on the workers while input comes faster than one thread reads it.

import { checkSignal } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import { type Batch, RecordStream, type StreamJob } from '../engine/record-stream.js'
import { Chunks } from '../sources/chunks.js'
import { GzipError } from '../sources/gzip.js'
import type { OpenSource } from '../sources/source.js'
import type { PieceWorkers } from './pieces.js'
import { loadWorkers } from './pool.node.js'
import { Reader } from './reader.js'
import { Spread } from './spread.js'

/** Less input than this is not worth asking about workers. */
const LEAST_BYTES = 2 ** 19
/** Workers are started when this much is still to come, or when reading this much has taken this long. */
const WORTH_STARTING_BYTES = 2 ** 23
const WORTH_STARTING_MS = 20
/** A source keeps up if waiting for it takes at most this many times as long as reading it. */
const MOST_WAITING = 4

export interface Pacing {
  readonly signal?: AbortSignal | undefined
  /** Is shown the input, unzipped, as it is taken. */
  readonly onInput?: ((portion: Chunk) => void) | undefined
  /** Tests give their own, which are used from the first byte. */
  readonly workers?: PieceWorkers | undefined
}

/** Tells, from what the reader has done lately, whether workers should take over. */
class Pace {
  #since = { bytes: 0, ms: 0, waitedMs: 0 }

  constructor(
    private readonly reader: Reader,
    private readonly input: Chunks,
    private readonly expectedBytes: number,
  ) {}

  restart(): void {
    this.#since = { bytes: this.reader.bytes, ms: this.reader.ms, waitedMs: this.input.waitedMs }
  }

  workersToUse(): PieceWorkers | undefined {
    const { reader, input } = this
    const bytes = reader.bytes - this.#since.bytes
    const ms = reader.ms - this.#since.ms
    const isMuchToCome = Math.max(input.ready, this.expectedBytes - reader.bytes) >= WORTH_STARTING_BYTES
    if (bytes < LEAST_BYTES && !(isMuchToCome && reader.bytes === 0)) return undefined
    if (bytes > 0 && input.waitedMs - this.#since.waitedMs > MOST_WAITING * ms) {
      this.restart()
      return undefined
    }
    const workers = loadWorkers()?.pieceWorkers()
    if (isMuchToCome || (bytes >= WORTH_STARTING_BYTES && ms >= WORTH_STARTING_MS)) workers?.start()
    return bytes > 0 && workers?.isReady ? workers : undefined
  }
}

/** Reads from `source` only as batches are asked for, or a few pieces ahead. Each must be emptied before the next. */
export async function* batches(source: OpenSource, job: StreamJob, pacing: Pacing): AsyncGenerator<Batch> {
  const input = new Chunks(source, pacing.signal, pacing.onInput)
  let reader: Reader | undefined
  try {
    reader = new Reader(new RecordStream(job), pacing.signal)
    const { stream } = reader
    const pace = stream.countsRecords ? undefined : new Pace(reader, input, source.size)
    while (!input.hasEnded) {
      checkSignal(input.signal)
      if (input.ready === 0) {
        await input.wait()
        continue
      }
      const workers = pace && (pacing.workers ?? pace.workersToUse())
      const encoding = workers && stream.decoder.sharedEncoding(input.peek(workers.pieceSize))
      if (workers && encoding) {
        yield* new Spread(job, input, reader, workers, encoding).run()
        pace.restart()
      } else {
        yield* reader.read(input.take(Math.min(stream.batchSize, pacing.workers?.pieceSize ?? Infinity)))
      }
    }
    input.check()
    yield* reader.read('', true)
  } catch (error) {
    if (!(reader && error instanceof GzipError)) throw error
    throw reader.stream.abandon(error.problem)
  } finally {
    reader?.stream.close()
    input.close()
  }
}
