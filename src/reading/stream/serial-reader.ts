import { checkSignal } from '../../base/errors.js'
import { TimeSlice } from '../../base/time-slices.js'
import { type Chunk, sliceChunk } from '../../encodings/chunk.js'
import { type Batch, isEmpty, type RecordStream } from '../../engine/record-stream.js'

/** Reads a stream on the calling thread. It is the reference implementation that `ParallelReader` has to equal. */
export class SerialReader {
  /** How much it has read. */
  bytes = 0
  readonly #slice = new TimeSlice()

  constructor(
    readonly stream: RecordStream,
    readonly signal: AbortSignal | undefined,
  ) {}

  async *read(chunk: Chunk, last = false): AsyncGenerator<Batch> {
    const { stream } = this
    let at = 0
    do {
      await this.pause()
      const batch = stream.feed(sliceChunk(chunk, at, stream.batchSize), last)
      if (!isEmpty(batch)) yield { ...batch, text: batch.text?.slice() }
      stream.check()
      at += stream.batchSize
    } while (at < chunk.length)
    this.bytes += chunk.length
  }

  /** Lets the event loop turn if it is time for that, and throws if the stream has been aborted. */
  async pause(): Promise<void> {
    if (this.#slice.isOver) await this.#slice.renew()
    checkSignal(this.signal)
  }
}
