// Sets up the pipeline for a job that streams records.
import { inputTooLarge, type TemplateError } from '../../base/errors.js'
import { isThenable } from '../../base/values.js'
import { type Batch, RecordStream, type StreamJob } from '../../engine/record-stream.js'
import { readOnInvalid, readSettings, type Settings, withCharset } from '../../options/settings.js'
import type { StreamOptions } from '../../options/types.js'
import type { Inputs } from '../../sources/inputs.js'
import { compileForRecords, type RecordTemplate } from '../../template/compile.js'
import type { DocumentHandler, HandlerSpec } from '../document-handler.js'
import { CallbackError, type PipelineJob, pipelineJob, runPipeline, withProbes } from '../pipeline.js'
import { Items } from './items.js'
import { batches } from './stream.js'

export interface RecordJob extends PipelineJob {
  readonly template: RecordTemplate
  readonly settings: Settings
  readonly onInvalid?: ((error: TemplateError, name: string) => unknown) | undefined
}

function endJob(cause: unknown): never {
  throw new CallbackError('onInvalid failed', { cause })
}

/** Checks the arguments of a call of the library, and makes its job. */
export function recordJob(inputs: Inputs, template: unknown, options: StreamOptions | undefined): RecordJob {
  const [settings, callback] = [withCharset(readSettings(options), inputs.charset), readOnInvalid(options)]
  function onInvalid(error: TemplateError, name: string): unknown {
    inputs.addFileName(error, name)
    try {
      const result = callback?.(error)
      return isThenable(result) ? result.then(undefined, endJob) : undefined
    } catch (thrown) {
      return endJob(thrown)
    }
  }
  const job = { ...pipelineJob(inputs, options), settings, onInvalid: callback && onInvalid }
  return { ...job, template: compileForRecords(template, settings) }
}

function readAtOnce(bytes: Uint8Array, job: StreamJob): Batch {
  const { maxTotalBytes = Infinity } = job.settings
  if (bytes.length > maxTotalBytes) throw inputTooLarge('maxTotalBytes', maxTotalBytes)
  const stream = new RecordStream(job)
  try {
    const batch = stream.feed(bytes, true)
    stream.check()
    return batch
  } finally {
    stream.close()
  }
}

export const recordHandler = ({ job }: Pick<HandlerSpec, 'job'>): DocumentHandler => ({
  spec: { handler: 'records', job },
  read: batches,
  readAtOnce,
})

/** Gives `use` the records of each document. With a `textProgram`, the engine writes those that it can as text. */
export function readRecords<T>(
  job: RecordJob,
  textProgram: string | undefined,
  use: (items: Items, name: string) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const { inputs, template, settings, observer, onInvalid } = job
  const handler = recordHandler({ job: withProbes({ program: template.program, settings, textProgram }, observer) })
  return runPipeline(job, handler, (all, index) => {
    const name = inputs.names[index]
    return use(new Items(all, template, onInvalid && ((error) => onInvalid(error, name)), job.signal), name)
  })
}
