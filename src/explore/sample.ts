import { XmlError } from '../base/errors.js'
import { type Chunk, sliceChunk } from '../encodings/chunk.js'
import type { IncrementalJob } from '../engine/incremental-job.js'
import { FEED_SIZE } from '../engine/reading.js'

/** A copy of the start of an input, used to work out what a template probably meant. */
export class Sample {
  #chunks: Chunk[] = []
  #room: number

  constructor(private readonly size: number) {
    this.#room = size
  }

  clear(): void {
    this.#chunks = []
    this.#room = this.size
  }

  get isFull(): boolean {
    return this.#room <= 0
  }

  add(chunk: Chunk): void {
    if (this.isFull) return
    const kept = sliceChunk(chunk, 0, this.#room)
    this.#chunks.push(typeof kept === 'string' ? kept : new Uint8Array(kept))
    this.#room -= kept.length
  }

  /** Feeds the sample to `job`, up to any XML error. A truncated sample is not marked as the end of the input. */
  feed(job: IncrementalJob): IncrementalJob {
    try {
      for (const chunk of this.#chunks)
        for (let at = 0; at < chunk.length; at += FEED_SIZE) job.feed(sliceChunk(chunk, at, FEED_SIZE))
      if (!this.isFull) job.feed('', true)
    } catch (error) {
      if (!(error instanceof XmlError)) throw error
    }
    return job
  }
}
