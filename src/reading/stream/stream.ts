// Reads a stream from end to end, on the calling thread or, while much input is left, on the workers too.

import { checkSignal } from '../../base/errors.js'
import type { Chunk } from '../../encodings/chunk.js'
import { type Batch, RecordStream, type StreamJob } from '../../engine/record-stream.js'
import { Chunks } from '../../sources/chunks.js'
import { GzipError } from '../../sources/gzip.js'
import { streamLimit } from '../../sources/size-limit.js'
import type { OpenSource } from '../../sources/source.js'
import { loadWorkers } from '../load-workers.node.js'
import { FileCutter } from '../parallel/file-cutter.js'
import { ParallelReader } from '../parallel/parallel-reader.js'
import { StreamCutter } from '../parallel/stream-cutter.js'
import { startIfWorthwhile, type Workers } from '../worker-access.js'
import { SerialReader } from './serial-reader.js'

/** Less input than this makes too few pieces to share. */
const MIN_PARALLEL_BYTES = 2 * 2 ** 20
/** A stream of unknown size is expected to bring this many times what it has brought so far. */
const EXPECTED_GROWTH = 4
/** The calling thread cannot copy a stream's bytes fast enough for more workers than this. */
const MAX_STREAM_WORKERS = 8

export interface ReadContext {
  readonly signal?: AbortSignal | undefined
  /** It is given the decompressed input as that is read, until it is full. */
  readonly sample?: { readonly isFull: boolean; add(portion: Chunk): void } | undefined
  /** `null` forbids workers, and `undefined` means the pool's. Tests give their own, which are used from the first byte. */
  readonly workers?: Workers | null | undefined
}

/** A file beyond the limit is read as a stream, since ranges would bypass the count of its bytes. */
const isSeekableFile = (source: OpenSource, { settings }: StreamJob): boolean =>
  source.origin.file !== undefined && !source.isGzipped && source.size <= (settings.maxTotalBytes ?? Infinity)

/** The workers that are ready to share the `bytesLeft` of `source`, if any. */
function readyWorkers(source: OpenSource, job: StreamJob, bytesLeft: number): Workers | undefined {
  if (bytesLeft < MIN_PARALLEL_BYTES) return undefined
  const workers = loadWorkers()?.workers(isSeekableFile(source, job) ? Infinity : MAX_STREAM_WORKERS)
  startIfWorthwhile(workers, job.program, bytesLeft)
  return workers?.isReady ? workers : undefined
}

/** Reads from `source` only as batches are asked for, or a few pieces ahead. Each must be emptied before the next. */
export async function* batches(source: OpenSource, job: StreamJob, readContext: ReadContext): AsyncGenerator<Batch> {
  const { signal, sample } = readContext
  const input = new Chunks(source, signal, sample && ((portion) => sample.add(portion)), streamLimit(job.settings))
  let reader: SerialReader | undefined
  try {
    reader = new SerialReader(new RecordStream(job), signal)
    const { stream } = reader
    const mayUseWorkers = readContext.workers !== null && !stream.usesRecordPosition
    // The estimate of a stream's length starts anew when the source could not keep the workers busy.
    let serialStart = 0
    while (!input.hasEnded) {
      checkSignal(signal)
      if (input.ready === 0) {
        await input.wait()
        continue
      }
      const expected = isSeekableFile(source, job)
        ? 0
        : Math.max(input.ready, EXPECTED_GROWTH * (reader.bytes - serialStart))
      const bytesLeft = Math.max(source.size - reader.bytes, expected)
      const workers =
        mayUseWorkers && !stream.hasRepaired && (readContext.workers ?? readyWorkers(source, job, bytesLeft))
      const encoding = workers && stream.decoder.sharedEncoding(input.peek(workers.pieceSize))
      if (!workers || !encoding || (isSeekableFile(source, job) && sample?.isFull === false)) {
        yield* reader.read(input.take(Math.min(stream.batchSize, readContext.workers?.pieceSize ?? Infinity)))
        continue
      }
      const cutter = isSeekableFile(source, job)
        ? new FileCutter(source, reader.bytes, encoding, workers)
        : new StreamCutter(input, stream.decoder, encoding, workers)
      yield* new ParallelReader(job, reader, cutter, encoding, workers).run()
      if (isSeekableFile(source, job)) break
      serialStart = reader.bytes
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
