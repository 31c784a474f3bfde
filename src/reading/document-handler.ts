import type { Batch, StreamJob } from '../engine/record-stream.js'
import { Tape } from '../engine/tape.js'
import type { OpenSource } from '../sources/source.js'
import { EMPTY_TAPE } from './files/file-results.js'
import type { ReadContext } from './stream/stream.js'

/** Describes a handler as plain data, from which a worker makes its own (src/worker.ts). */
export interface HandlerSpec {
  readonly handler: string
  readonly job: StreamJob
}

/** What is done with each document of a job, on whichever thread reads it. */
export interface DocumentHandler {
  readonly spec: HandlerSpec
  /** A handler that holds a whole document leaves one that is larger than this to the calling thread. */
  readonly maxBytes?: number
  /** Reads one document. `job` is `spec.job` with this document's file name. */
  read(source: OpenSource, job: StreamJob, readContext: ReadContext): AsyncIterable<Batch>
  /** Reads up to `FEED_SIZE` bytes without the cost of a stream. The batch is valid until the next call. */
  readAtOnce(bytes: Uint8Array, job: StreamJob): Batch
}

const encoder = /* @__PURE__ */ new TextEncoder()

/** Makes a batch that has text and no records. */
export const textBatch = (text: string | Uint8Array, probeHits = ''): Batch => ({
  text: typeof text === 'string' ? encoder.encode(text) : (text as Uint8Array<ArrayBuffer>),
  written: 0,
  guarded: 0,
  tape: Tape.from({ ...EMPTY_TAPE, probeHits }),
})
