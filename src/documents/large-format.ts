// Formats an input of any size in bounded memory, by reading it more than once (cpp/output/formatter_parts.cpp).

import { FormatPass } from '../base/abi.js'
import { formattedParts } from '../engine/document-text.js'
import { IncrementalJob } from '../engine/incremental-job.js'
import type { Job } from '../engine/reading.js'
import type { PrintLayout } from '../options/layout.js'
import { feeding } from '../reading/whole/incremental.js'
import { Chunks } from '../sources/chunks.js'
import type { Replay } from '../sources/replay.js'

export class LargeFormat {
  readonly #incremental: IncrementalJob

  /** The engine buffers an element until it ends or reaches `longSize`. */
  constructor(
    private readonly job: Job,
    private readonly replay: Pick<Replay, 'open'>,
    private readonly longSize = 2 ** 18,
  ) {
    this.#incremental = new IncrementalJob(this.#jobFor(FormatPass.learning))
  }

  /** Runs the first pass, which also finds any XML error. `head` holds the chunks already taken from `rest`. */
  async learn(head: readonly Uint8Array[], rest: Chunks): Promise<void> {
    // The first pass yields no text, but asking for text lets the engine free the input that it has read.
    const discardParts = (): unknown => [...this.#incremental.text(formattedParts)]
    for (const chunk of head) {
      this.#incremental.feed(chunk)
      discardParts()
    }
    for await (const _ of feeding(this.#incremental, rest)) discardParts()
  }

  /** Runs the second pass and yields the formatted text. Each part is valid only until the next is requested. */
  async *parts(): AsyncGenerator<Uint8Array> {
    this.#incremental.restart(this.#jobFor(FormatPass.writing))
    for await (const _ of feeding(this.#incremental, this.#reopen())) yield* this.#incremental.text(formattedParts)
  }

  /** Returns the probe hit for the repairs of the pass that has ended. */
  repairs(): string {
    return this.#incremental.repairs()
  }

  /** Whether the formatted text equals the input byte for byte. */
  async isFormatted(): Promise<boolean> {
    const input = this.#reopen()
    async function hasMore(): Promise<boolean> {
      while (input.ready === 0 && !input.hasEnded) await input.wait()
      input.check()
      return input.ready > 0
    }
    try {
      for await (const part of this.parts())
        for (let at = 0; at < part.length; ) {
          const given = (await hasMore()) && (input.take(part.length - at) as Uint8Array)
          if (!given || Buffer.compare(given, part.subarray(at, at + given.length)) !== 0) return false
          at += given.length
        }
      return !(await hasMore())
    } finally {
      input.close()
    }
  }

  #reopen(): Chunks {
    return new Chunks(this.replay.open(), undefined)
  }

  #jobFor(pass: number): Job {
    return { ...this.job, layout: { ...(this.job.layout as PrintLayout), pass, longSize: this.longSize } }
  }
}
