import { TemplateError } from '../base/errors.js'
import { GradualJob } from '../engine/gradual-job.js'
import { readSettings, readSignal, type Settings } from '../options/settings.js'
import type { AsyncOptions, Source } from '../options/types.js'
import { Items } from '../reading/items.js'
import { batches } from '../reading/stream.js'
import { feedAll } from '../reading/whole.js'
import { Input } from '../sources/chunks.js'
import { OpenSource } from '../sources/source.js'
import { type CompiledTemplate, compileForRecords, compileTemplate, type RecordTemplate } from '../template/compile.js'
import { FieldState } from '../template/fields.js'
import type { Template } from '../template/types.js'
import { Review } from './review.js'
import type { Finding } from './types.js'

const THOROUGH = { sampleBytes: 32 * 2 ** 20, checksAll: true }

const requiresValues = ({ fields }: Pick<CompiledTemplate, 'fields'>): boolean =>
  fields.some(({ required }) => required)

function asStream(template: unknown, settings: Settings): RecordTemplate | undefined {
  try {
    return compileForRecords(template, settings)
  } catch (error) {
    if (error instanceof TemplateError) return undefined
    throw error
  }
}

async function reviewStream(
  source: OpenSource,
  template: RecordTemplate,
  settings: Settings,
  signal: AbortSignal | undefined,
): Promise<Review> {
  const review = new Review(template, settings, THOROUGH)
  const items = new Items(template, undefined, new FieldState(template.fields, review.onFailure))
  const { program, watching, onInput } = review
  for await (const batch of batches(source, { program, settings, watching }, { signal, onInput })) {
    items.load(batch)
    review.see(batch.tape.sightings, items.left)
    while (requiresValues(template) && items.left > 0) items.take()
  }
  return review
}

async function reviewWhole(
  source: OpenSource,
  template: CompiledTemplate,
  settings: Settings,
  signal: AbortSignal | undefined,
): Promise<Review> {
  const review = new Review(template, settings, THOROUGH)
  const job = new GradualJob({ program: review.program, settings, watching: review.watching })
  const input = new Input(source, signal, review.onInput)
  await feedAll(job, input).finally(() => input.close())
  const tape = job.finish()
  review.see(tape.sightings, 0)
  if (requiresValues(template))
    template.recipe.builderFor(tape)(tape, new FieldState(template.fields, review.onFailure))
  return review
}

/** Runs `template` and tells what is probably not meant. A right template has no findings. */
export async function explain(source: Source, template: Template, options?: AsyncOptions): Promise<Finding[]> {
  const open = new OpenSource(source)
  try {
    const [settings, signal] = [readSettings(options), readSignal(options)]
    const whole = compileTemplate(template, settings)
    const streamed = asStream(template, settings)
    const review = streamed
      ? reviewStream(open, streamed, settings, signal)
      : reviewWhole(open, whole, settings, signal)
    return (await review).findings()
  } finally {
    await open.close()
  }
}
