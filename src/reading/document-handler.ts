import type { Batch, StreamJob } from '../engine/record-stream.js'
import { Tape } from '../engine/tape.js'
import type { OpenSource } from '../sources/source.js'
import { EMPTY_TAPE } from './files/file-results.js'
import type { ReadContext } from './stream/stream.js'

/** It can cross to a worker, which makes the same errand from it (src/worker.ts). */
export interface HandlerSpec {
  readonly handler: string
  readonly job: StreamJob
}

/** What is done with each document of a job, on whichever thread reads it. */
export interface DocumentHandler {
  readonly spec: HandlerSpec
  /** For one that holds a document whole: the most that it may hold beside other threads. */
  readonly maxBytes?: number
  /** `job` is the plan's, for this document. */
  read(source: OpenSource, job: StreamJob, readContext: ReadContext): AsyncIterable<Batch>
  /** The same for up to `PIECE_SIZE` bytes, without the cost of a stream. The batch is valid until the next call. */
  readAtOnce(bytes: Uint8Array, job: StreamJob): Batch
}

const encoder = /* @__PURE__ */ new TextEncoder()

/** A batch of nothing but text. */
export const textBatch = (text: string | Uint8Array, probeHits = ''): Batch => ({
  text: typeof text === 'string' ? encoder.encode(text) : (text as Uint8Array<ArrayBuffer>),
  written: 0,
  guarded: 0,
  tape: Tape.from({ ...EMPTY_TAPE, probeHits }),
})
