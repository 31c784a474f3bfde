import type { Batch } from '../engine/record-stream.js'
import type { Tape } from '../engine/tape.js'
import type { StreamOptions } from '../options/types.js'
import type { Build } from '../template/build.js'
import type { RecordTemplate } from '../template/compile.js'
import { FieldState } from '../template/fields.js'

export const SKIPPED = Symbol('skipped')

/** The records on the tapes of a stream's batches. Each is built only when it is taken. */
export class Items {
  left = 0
  /** How many records the stream has had, those that the engine wrote included. */
  count = 0
  #tape!: Tape
  #build!: Build
  readonly #template: RecordTemplate
  readonly #state: FieldState

  constructor(
    template: RecordTemplate,
    private readonly onInvalid?: StreamOptions['onInvalid'],
    state = new FieldState(template.fields, onInvalid && (() => {})),
  ) {
    this.#template = template
    this.#state = state
  }

  load({ tape, written }: Batch): void {
    this.count += written
    this.left = tape.records
    this.#tape = tape
    if (this.left > 0) this.#build = this.#template.recipe.builderFor(tape)
  }

  /** `SKIPPED` for an invalid record, if those are skipped. */
  take(): unknown {
    this.left--
    this.#state.trail[0] = this.count++
    const item = this.#build(this.#tape, this.#state)
    const { failure } = this.#state
    if (!failure) return item
    this.#state.failure = undefined
    this.onInvalid?.(failure)
    return SKIPPED
  }
}
