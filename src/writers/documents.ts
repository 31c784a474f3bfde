// One result for each document, as text.

import type { Chunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import type { Batch } from '../engine/record-stream.js'
import type { Tape } from '../engine/tape.js'
import type { Settings } from '../options/settings.js'
import { type Errand, type ErrandPlan, textBatch } from '../reading/document-handler.js'
import { type Trip, trip, watched } from '../reading/pipeline.js'
import type { Reader } from '../reading/whole/dispatch.js'
import { MOST_WHOLE_BYTES, runWhole, tooLarge } from '../reading/whole/read-whole.js'
import { compileTemplate } from '../template/compile.js'
import { toJsonText } from './text.js'

/** How a result is written: as indented JSON, as a line of JSON, or as a line for each value. */
type Form = 'indented' | 'line' | 'values'

export interface ValuePlan extends ErrandPlan {
  /** A saved template. Without it, only the calling thread can build the result. */
  readonly result: { readonly template: string } | undefined
  readonly form: Form
  /** Starts each of the `values` with the file's name. */
  readonly namesFile?: boolean
}

export function jsonLine(value: unknown, indent: number): string {
  try {
    return `${toJsonText(value, indent)}\n`
  } catch (error) {
    throw error instanceof RangeError ? tooLarge('the result is too large for one JSON text') : error
  }
}

function textOfValue(value: unknown, { form, namesFile }: ValuePlan, file = ''): string {
  if (form === 'values')
    return [value]
      .flat()
      .map((each) => `${namesFile ? `${file}:` : ''}${each}\n`)
      .join('')
  return jsonLine(value, form === 'indented' ? 2 : 0)
}

export function valueErrand(plan: ValuePlan): Errand {
  const reader = plan.result && compileTemplate(JSON.parse(plan.result.template), plan.job.settings)
  const batchOf = (tape: Tape, { fileName }: Job): Batch =>
    reader
      ? textBatch(textOfValue(reader.read(tape), plan, fileName), tape.sightings)
      : { text: undefined, written: 0, guarded: 0, tape: tape.owned() }
  return {
    plan,
    mostBytes: MOST_WHOLE_BYTES,
    async *read(source, job, pacing) {
      yield batchOf(await runWhole(source, job, pacing), job)
    },
    readAtOnce: (bytes, job) => batchOf(runJob(job, bytes), job),
  }
}

/** `template` as JSON, unless that would lose a function or a default. */
export function savedForm(template: unknown, settings: Settings): ValuePlan['result'] {
  try {
    const saved = JSON.stringify(template)
    compileTemplate(JSON.parse(saved), settings)
    return { template: saved }
  } catch {
    return undefined
  }
}

/** `reader` builds the results that the plan cannot. */
export function results(job: Trip, given: Omit<ValuePlan, 'errand'>, reader?: Reader<unknown>): AsyncGenerator<Chunk> {
  const plan = { ...given, errand: 'values', job: watched(given.job, job.observer) }
  return trip({ ...job, keepsApart: !plan.result }, valueErrand(plan), async function* (batches, index) {
    for await (const { text, tape } of batches)
      yield text ?? textOfValue(reader?.read(tape), plan, job.inputs.names[index])
  })
}

/** The result of each document, built on the calling thread. */
export function values(job: Trip, given: Job, reader: Reader<unknown>): AsyncGenerator<unknown> {
  const errand = valueErrand({ errand: 'values', job: watched(given, job.observer), result: undefined, form: 'line' })
  return trip({ ...job, keepsApart: true }, errand, async function* (batches) {
    for await (const { tape } of batches) yield reader.read(tape)
  })
}
