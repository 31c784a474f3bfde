import { asChunk } from '../encodings/chunk.js'
import { IncrementalJob } from '../engine/incremental-job.js'
import { readSettings, withCharset } from '../options/settings.js'
import type { AsyncOptions, FileSource, Source } from '../options/types.js'
import { pipelineJob, readSequentially, runToEnd } from '../reading/pipeline.js'
import type { Items } from '../reading/stream/items.js'
import { type RecordJob, readRecords } from '../reading/stream/records.js'
import { feedAll } from '../reading/whole/incremental.js'
import { Chunks } from '../sources/chunks.js'
import { withInputs } from '../sources/inputs.js'
import { streamLimit } from '../sources/size-limit.js'
import type { OpenSource } from '../sources/source.js'
import {
  type CompiledTemplate,
  compileTemplate,
  type RecordTemplate,
  tryCompileForRecords,
} from '../template/compile.js'
import { FieldState } from '../template/fields.js'
import type { Template } from '../template/types.js'
import { expressionsIn, leavesItem } from './expressions.js'
import { isNotStreamable, ReplayableInputs } from './replayable-inputs.js'
import { Review } from './review.js'
import type { Finding } from './types.js'

const REVIEW_OPTIONS = { sampleBytes: 32 * 2 ** 20, surveysAllFiles: true }

type WholeJob = Omit<RecordJob, 'template'> & { readonly template: CompiledTemplate }

/** Whether some findings only show when the values are built. */
const requiresValues = ({ fields, program }: Pick<CompiledTemplate, 'fields' | 'program'>): boolean =>
  fields.some(({ required }) => required) || program.includes('xs:')

/** Whether the template may read nodes after a record, which requires the whole document. */
const mayLookAhead = ({ shape }: RecordTemplate): boolean =>
  expressionsIn(shape).some(({ parent, uses }) =>
    uses.some(
      ({ text, chains, isInPredicate }) =>
        (text.startsWith('/') && (parent || isInPredicate)) ||
        chains.length === 0 ||
        chains.some(({ steps }) => leavesItem({ isAbsolute: false, steps })),
    ),
  )

async function reviewStream(job: RecordJob): Promise<Finding[]> {
  const { template } = job
  const review = new Review(template, job.settings, REVIEW_OPTIONS)
  async function* check(items: Items): AsyncGenerator<void> {
    items.state = new FieldState(template.fields, review.onFailure)
    const takesItems = requiresValues(template)
    for await (const _ of items) {
      while (takesItems && items.left > 0) items.take()
      yield
    }
  }
  await runToEnd(readRecords({ ...job, observer: review }, undefined, check))
  return review.findings()
}

async function reviewWhole({ inputs, template, settings, signal }: WholeJob): Promise<Finding[]> {
  const review = new Review(template, settings, REVIEW_OPTIONS)
  async function check(source: OpenSource, index: number): Promise<void> {
    review.begin()
    const job = new IncrementalJob({
      program: review.program,
      settings,
      activeProbes: review.activeProbes,
      fileName: inputs.names[index],
    })
    await feedAll(job, new Chunks(source, signal, (portion) => review.sample.add(portion), streamLimit(settings)))
    const tape = job.finish()
    review.see(tape.probeHits, 0)
    review.end(index)
    if (requiresValues(template))
      template.builders.builderFor(tape)(tape, new FieldState(template.fields, review.onFailure))
  }
  await runToEnd(readSequentially({ inputs, signal }, check))
  await review.finish(inputs)
  return review.findings()
}

/** Runs `template` on `source` and reports likely mistakes, such as a path that matches nothing. `[]` means none. */
export async function explain(
  source: Source | FileSource,
  template: Template,
  options?: AsyncOptions,
): Promise<Finding[]> {
  const chunk = asChunk(source)
  // The caller may reuse its bytes as soon as this call returns.
  return withInputs(typeof chunk === 'object' ? new Uint8Array(chunk) : source, async (inputs) => {
    const job = { settings: withCharset(readSettings(options), inputs.charset), ...pipelineJob(inputs, options) }
    const { settings } = job
    const whole = compileTemplate(template, settings)
    const streamed = tryCompileForRecords(template, settings)
    if (!streamed) return reviewWhole({ ...job, template: whole })
    if (!mayLookAhead(streamed)) return reviewStream({ ...job, template: streamed })
    const replayable = new ReplayableInputs(inputs, settings.maxBytes, chunk === undefined)
    try {
      return await reviewStream({ ...job, inputs: replayable.first, template: streamed })
    } catch (error) {
      const again = isNotStreamable(error) && replayable.second
      if (!again) throw error
      return await reviewWhole({ ...job, inputs: again, template: whole })
    } finally {
      await replayable.close()
    }
  })
}
