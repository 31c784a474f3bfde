// Inputs that can be read once more, if the first reading has to be given up.

import { TemplateError } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import type { Inputs } from '../sources/inputs.js'
import { OpenSource } from '../sources/source.js'

/** What a source has given, while that is no more than `room`. */
class Recording {
  /** Promises, since a reading may be given up while it waits. */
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

/** A template that a stream took, and then found that it could not serve on this input. */
export const isNotStreamable = (error: unknown): boolean =>
  error instanceof TemplateError && error.code === 'TEMPLATE_INVALID'

export class ReplayableInputs {
  readonly #recordings = new Map<number, Recording>()
  readonly #failed = new Set<string>()

  /** Of an input that is no file, up to `maxBytes` are kept. */
  constructor(
    private readonly inputs: Inputs,
    private readonly maxBytes: number,
    private readonly mayReuseBuffer: boolean,
  ) {}

  /** It ends at an error that `isStreamsOwn`, whatever the caller does with faults. */
  get first(): Inputs {
    return this.#with((error, name) => {
      if (isNotStreamable(error)) {
        this.inputs.addFileName(error, name)
        throw error
      }
      this.#failed.add(name)
      return this.inputs.fail(error, name)
    })
  }

  /** Nothing, if too much has gone by. No fault is told twice. */
  get second(): Inputs | undefined {
    if (![...this.#recordings.values()].every(({ isComplete }) => isComplete)) return undefined
    return this.#with((error, name) => this.#failed.has(name) || this.inputs.fail(error, name))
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
      // Only a file knows its size.
      if (source.size > 0) return source
      recording = new Recording(source, this.maxBytes, this.mayReuseBuffer)
      this.#recordings.set(index, recording)
    }
    return new OpenSource(recording.play())
  }
}
