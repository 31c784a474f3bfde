// Runs a template on whole documents, and formats one result for each.

import type { Chunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import type { Batch } from '../engine/record-stream.js'
import type { Tape } from '../engine/tape.js'
import type { Settings } from '../options/settings.js'
import { type DocumentHandler, type HandlerSpec, textBatch } from '../reading/document-handler.js'
import { type PipelineJob, runPipeline, withProbes } from '../reading/pipeline.js'
import type { ResultBuilder } from '../reading/whole/dispatch.js'
import { MAX_WHOLE_BYTES, runWhole, tooLarge } from '../reading/whole/read-whole.js'
import { compileTemplate } from '../template/compile.js'
import { toJsonText } from './text.js'

/** How a result is written: as indented JSON, as a line of JSON, or as a line for each value. */
type Form = 'indented' | 'line' | 'values'

export interface ValueSpec extends HandlerSpec {
  /** The template as JSON, for workers. Without it, only the calling thread can build the result. */
  readonly result: { readonly template: string } | undefined
  readonly form: Form
  /** Whether each line of the form `values` starts with the file's name. */
  readonly namesFile?: boolean
}

export function jsonLine(value: unknown, indent: number): string {
  try {
    return `${toJsonText(value, indent)}\n`
  } catch (error) {
    throw error instanceof RangeError ? tooLarge('the result is too large for one JSON text') : error
  }
}

function textOfValue(value: unknown, { form, namesFile }: ValueSpec, file = ''): string {
  if (form === 'values')
    return [value]
      .flat()
      .map((each) => `${namesFile ? `${file}:` : ''}${each ?? ''}\n`)
      .join('')
  return jsonLine(value, form === 'indented' ? 2 : 0)
}

export function valueHandler(spec: ValueSpec): DocumentHandler {
  const builder = spec.result && compileTemplate(JSON.parse(spec.result.template), spec.job.settings)
  const batchOf = (tape: Tape, { fileName }: Job): Batch =>
    builder
      ? textBatch(textOfValue(builder.read(tape), spec, fileName), tape.probeHits)
      : { text: undefined, written: 0, guarded: 0, tape: tape.owned() }
  return {
    spec,
    maxBytes: MAX_WHOLE_BYTES,
    async *read(source, job, readContext) {
      yield batchOf(await runWhole(source, job, readContext), job)
    },
    readAtOnce: (bytes, job) => batchOf(runJob(job, bytes), job),
  }
}

/** Serializes `template` for workers. Returns `undefined` if JSON would lose a function or a default. */
export function savedForm(template: unknown, settings: Settings): ValueSpec['result'] {
  try {
    const saved = JSON.stringify(template)
    compileTemplate(JSON.parse(saved), settings)
    return { template: saved }
  } catch {
    return undefined
  }
}

/** Yields each document's result as text. `builder` builds it on this thread if the spec has no saved template. */
export function results(
  job: PipelineJob,
  given: Omit<ValueSpec, 'handler'>,
  builder?: ResultBuilder<unknown>,
): AsyncGenerator<Chunk> {
  const spec = { ...given, handler: 'values', job: withProbes(given.job, job.observer) }
  return runPipeline({ ...job, keepsApart: !spec.result }, valueHandler(spec), async function* (batches, index) {
    for await (const { text, tape } of batches)
      yield text ?? textOfValue(builder?.read(tape), spec, job.inputs.names[index])
  })
}

/** Yields each document's result as a value, built on the calling thread. */
export function values(job: PipelineJob, given: Job, builder: ResultBuilder<unknown>): AsyncGenerator<unknown> {
  const handler = valueHandler({
    handler: 'values',
    job: withProbes(given, job.observer),
    result: undefined,
    form: 'line',
  })
  return runPipeline({ ...job, keepsApart: true }, handler, async function* (batches) {
    for await (const { tape } of batches) yield builder.read(tape)
  })
}
