// Reads a stream from end to end: here, or on the workers while input comes faster than one thread reads it.

import { checkSignal } from '../../base/errors.js'
import type { Chunk } from '../../encodings/chunk.js'
import { type Batch, RecordStream, type StreamJob } from '../../engine/record-stream.js'
import { Chunks } from '../../sources/chunks.js'
import { GzipError } from '../../sources/gzip.js'
import type { OpenSource } from '../../sources/source.js'
import { FileCutter } from '../parallel/file-cutter.js'
import { ParallelReader } from '../parallel/parallel-reader.js'
import { StreamCutter } from '../parallel/stream-cutter.js'
import { loadWorkers } from '../pool.node.js'
import { MIN_MEASURED_MS, type Workers, workersPay } from '../worker-access.js'
import { SerialReader } from './serial-reader.js'

/** Less input than this is not worth asking about workers. */
const MIN_BYTES = 2 ** 19
/** A stream of unknown size is taken to be long once this much has come, or is waiting. */
const LONG_STREAM_BYTES = 2 ** 23
/** A source keeps up if waiting for it takes at most this many times as long as reading it. */
const MAX_WAITING = 4
/** The calling thread cannot feed more than these. */
const MAX_THREADS_OF_A_STREAM = 8

export interface ReadContext {
  readonly signal?: AbortSignal | undefined
  /** Is shown the input, unzipped, as it is taken, while it has room. */
  readonly sample?: { readonly isFull: boolean; add(portion: Chunk): void } | undefined
  /** `null` for none. Tests give their own, which are used from the first byte. */
  readonly workers?: Workers | null | undefined
}

const isInPlace = (source: OpenSource): boolean => source.origin.file !== undefined && !source.isGzipped

/** Tells, from what the reader has done lately, whether workers should take over. */
class Pace {
  #since = { bytes: 0, ms: 0, waitedMs: 0 }

  constructor(
    private readonly reader: SerialReader,
    private readonly input: Chunks,
    private readonly source: OpenSource,
  ) {}

  restart(): void {
    this.#since = { bytes: this.reader.bytes, ms: this.reader.ms, waitedMs: this.input.waitedMs }
  }

  workersToUse(): Workers | undefined {
    return isInPlace(this.source) ? this.#forFile() : this.#forStream()
  }

  #forFile(): Workers | undefined {
    const { bytes, ms } = this.reader
    const left = this.source.size - bytes
    const workers = left >= LONG_STREAM_BYTES / 2 ? loadWorkers()?.workers() : undefined
    if (workersPay(left, bytes, ms)) workers?.start()
    return bytes > 0 && workers?.isReady ? workers : undefined
  }

  #forStream(): Workers | undefined {
    const { reader, input } = this
    const bytes = reader.bytes - this.#since.bytes
    const ms = reader.ms - this.#since.ms
    const isMuchToCome = Math.max(input.ready, this.source.size - reader.bytes) >= LONG_STREAM_BYTES
    if (bytes < MIN_BYTES && !(isMuchToCome && reader.bytes === 0)) return undefined
    if (bytes > 0 && input.waitedMs - this.#since.waitedMs > MAX_WAITING * ms) {
      this.restart()
      return undefined
    }
    const workers = loadWorkers()?.workers(MAX_THREADS_OF_A_STREAM)
    if (isMuchToCome || (bytes >= LONG_STREAM_BYTES && ms >= MIN_MEASURED_MS)) workers?.start()
    return bytes > 0 && workers?.isReady ? workers : undefined
  }
}

/** Reads from `source` only as batches are asked for, or a few pieces ahead. Each must be emptied before the next. */
export async function* batches(source: OpenSource, job: StreamJob, readContext: ReadContext): AsyncGenerator<Batch> {
  const { signal, sample } = readContext
  const input = new Chunks(source, signal, sample && ((portion) => sample.add(portion)))
  let reader: SerialReader | undefined
  try {
    reader = new SerialReader(new RecordStream(job), signal)
    const { stream } = reader
    const pace = readContext.workers === null || stream.countsRecords ? undefined : new Pace(reader, input, source)
    while (!input.hasEnded) {
      checkSignal(signal)
      if (input.ready === 0) {
        await input.wait()
        continue
      }
      const workers = pace && (readContext.workers ?? pace.workersToUse())
      const encoding = workers && stream.decoder.sharedEncoding(input.peek(workers.pieceSize))
      if (!workers || !encoding || (isInPlace(source) && sample?.isFull === false)) {
        yield* reader.read(input.take(Math.min(stream.batchSize, readContext.workers?.pieceSize ?? Infinity)))
      } else if (isInPlace(source)) {
        yield* new ParallelReader(
          job,
          reader,
          new FileCutter(source, reader.bytes, encoding, workers),
          encoding,
          workers,
        ).run()
        break
      } else {
        const cutter = new StreamCutter(input, stream.decoder, encoding, workers)
        yield* new ParallelReader(job, reader, cutter, encoding, workers).run()
        pace.restart()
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
