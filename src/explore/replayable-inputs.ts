// Lets inputs be read a second time, when streaming fails and the whole document is needed.

import { TemplateError } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import type { Inputs } from '../sources/inputs.js'
import { OpenSource } from '../sources/source.js'

/** Records the chunks of a source, until their total size exceeds `room`. */
class Recording {
  /** The chunks are kept as promises, because the first pass may be abandoned while it waits for one. */
  #chunks: Promise<Chunk | undefined>[] | undefined = []

  constructor(
    readonly source: OpenSource,
    private room: number,
    private readonly mayReuseBuffer: boolean,
  ) {}

  get isComplete(): boolean {
    return this.#chunks !== undefined
  }

  async *play(): AsyncGenerator<Chunk> {
    for (let at = 0; ; at++) {
      if (at === this.#chunks?.length) this.#chunks.push(this.#record())
      const chunk = await (this.#chunks?.[at] ?? this.source.next())
      if (chunk === undefined) return
      yield chunk
    }
  }

  async #record(): Promise<Chunk | undefined> {
    const chunk = await this.source.next()
    this.room -= chunk?.length ?? 0
    if (this.room < 0) this.#chunks = undefined
    return typeof chunk === 'object' && this.#chunks && this.mayReuseBuffer ? new Uint8Array(chunk) : chunk
  }
}

/** Whether `error` says that a template compiled for streaming cannot be streamed on this input. */
export const isNotStreamable = (error: unknown): boolean =>
  error instanceof TemplateError && error.code === 'TEMPLATE_INVALID'

export class ReplayableInputs {
  readonly #recordings = new Map<number, Recording>()
  readonly #failed = new Set<string>()

  /** For an input that is not a file, up to `maxBytes` are kept in memory. */
  constructor(
    private readonly inputs: Inputs,
    private readonly maxBytes: number,
    private readonly mayReuseBuffer: boolean,
  ) {}

  /** The inputs for the first pass. An `isNotStreamable` error ends it, even if the caller handles errors. */
  get first(): Inputs {
    return this.#with((error, name, index) => {
      if (isNotStreamable(error)) {
        this.inputs.addFileName(error, name)
        throw error
      }
      this.#failed.add(name)
      return this.inputs.fail(error, name, index)
    })
  }

  /** The inputs for the second pass, or `undefined` if they were too large to keep. No error is reported twice. */
  get second(): Inputs | undefined {
    if (![...this.#recordings.values()].every(({ isComplete }) => isComplete)) return undefined
    return this.#with((error, name, index) => this.#failed.has(name) || this.inputs.fail(error, name, index))
  }

  async close(): Promise<void> {
    for (const { source } of this.#recordings.values()) await source.close().catch(() => {})
  }

  #with(fail: Inputs['fail']): Inputs {
    const { inputs } = this
    const { names, shared } = inputs
    return {
      names,
      ...(shared && { shared }),
      open: (index) => this.#open(index),
      addFileName: (error, name) => inputs.addFileName(error, name),
      fail,
    }
  }

  #open(index: number): OpenSource {
    let recording = this.#recordings.get(index)
    if (!recording) {
      const source = this.inputs.open(index)
      // Only a file has a known size, and a file can be opened again instead of being recorded.
      if (source.size > 0) return source
      recording = new Recording(source, this.maxBytes, this.mayReuseBuffer)
      this.#recordings.set(index, recording)
    }
    return new OpenSource(recording.play())
  }
}
