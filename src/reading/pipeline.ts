// The loop over a job's documents. It gives each to a handler, in order, and reports a document's error to `inputs`.

import { closeOnAbort } from '../base/abort.js'
import { checkSignal } from '../base/errors.js'
import { AddressSpaceError } from '../engine/engine.js'
import type { Job } from '../engine/reading.js'
import { type Batch, fromCopy } from '../engine/record-stream.js'
import { readCallOptions } from '../options/settings.js'
import type { AsyncOptions } from '../options/types.js'
import type { Inputs } from '../sources/inputs.js'
import type { OpenSource } from '../sources/source.js'
import type { DocumentHandler } from './document-handler.js'
import type { FileResults } from './files/file-results.js'
import { GroupQueue } from './files/group-queue.js'
import type { ReadContext } from './stream/stream.js'

/** Watches documents being read, in order to report findings about them afterwards. */
export interface DocumentObserver {
  readonly sample?: ReadContext['sample']
  /** Called before a document is read on the calling thread, where it may still fail. */
  begin?(): void
  see(probeHits: string, records: number): void
  /** Called when the document at `index` has been read to its end. */
  end(index: number): void
  /** Called once, after the last document is read. */
  finish(inputs: Inputs): Promise<void>
}

/** Watches a template run. */
export interface Observer extends DocumentObserver {
  /** The template's program, with probes added. */
  readonly program: string
  readonly activeProbes: { readonly mask: string }
}

export interface PipelineJob<O = Observer> extends Pick<ReadContext, 'signal' | 'workers'> {
  readonly inputs: Inputs
  readonly observer?: O | undefined
  /** Keeps the text of each document in batches of its own. */
  readonly keepsApart?: boolean
}

export function pipelineJob(inputs: Inputs, options: AsyncOptions | undefined): PipelineJob {
  const { signal, worker } = readCallOptions(options)
  return { inputs, signal, workers: worker === false ? null : undefined }
}

export const withProbes = <J extends Job>(job: J, observer: Observer | undefined): J =>
  observer ? { ...job, program: observer.program, activeProbes: observer.activeProbes } : job

/** Wraps what a caller's callback has thrown. That ends the job, and does not count as an error of a document. */
export class CallbackError extends Error {}

/** Passes on the results of one document. `inputs` decides whether its error ends the job. */
async function* withErrorHandling<T>(
  { inputs, signal }: PipelineJob<DocumentObserver>,
  index: number,
  results: () => AsyncIterable<T>,
): AsyncGenerator<T> {
  inputs.progress?.reach(index)
  try {
    yield* results()
  } catch (error) {
    checkSignal(signal)
    if (error instanceof CallbackError) throw error.cause
    if (error instanceof AddressSpaceError) throw error
    await inputs.fail(error, inputs.names[index], index)
  }
}

async function* withSource<T>(
  { inputs, signal }: PipelineJob<DocumentObserver>,
  index: number,
  read: (source: OpenSource) => AsyncIterable<T> | Promise<T>,
): AsyncGenerator<T> {
  const source = inputs.open(index)
  // A paused generator would notice an abort only when it is resumed, which may never happen.
  const stopListening = closeOnAbort(signal, () => source.close())
  try {
    const results = read(source)
    if (results instanceof Promise) yield await results
    else yield* results
  } catch (error) {
    // An error from closing must not hide the first one.
    await source.close().catch(() => {})
    throw error
  } finally {
    stopListening?.()
    await source.close()
  }
}

/** Reads one document after another, for work that only the calling thread can do. */
export async function* readSequentially<T>(
  job: PipelineJob<DocumentObserver>,
  read: (source: OpenSource, index: number) => AsyncIterable<T> | Promise<T>,
): AsyncGenerator<T, void> {
  for (const index of job.inputs.names.keys())
    yield* withErrorHandling(job, index, () => withSource(job, index, (source) => read(source, index)))
}

/** Gives `use` the batches of each document in turn. Several files that gave only text may come as one. */
export async function* runPipeline<T>(
  job: PipelineJob<DocumentObserver>,
  handler: DocumentHandler,
  use: (batches: AsyncIterable<Batch>, index: number) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const { inputs, observer, signal, workers } = job
  const { names, progress, shared } = inputs
  const readContext = { signal, workers, sample: observer?.sample, mayJoinTexts: !job.keepsApart }

  function see(probeHits: string, records: number): void {
    observer?.see(probeHits, records)
    progress?.addRecords(records)
  }

  async function* readHere(source: OpenSource, index: number): AsyncGenerator<Batch> {
    observer?.begin?.()
    for await (const batch of handler.read(source, { ...handler.spec.job, fileName: names[index] }, readContext)) {
      see(batch.tape.probeHits, batch.written + batch.tape.records)
      yield batch
    }
    observer?.end(index)
  }

  async function* replayResults(
    { batches = [], probeHits, records, bytes }: FileResults,
    index: number,
  ): AsyncGenerator<Batch> {
    for (const [at, count] of records.entries()) {
      see(probeHits[at], count)
      observer?.end(index + at)
    }
    progress?.addBytes(bytes)
    for (const batch of batches) yield fromCopy(batch)
  }

  const groups = shared && names.length > 1 ? new GroupQueue(shared, names.length, handler, readContext) : undefined
  try {
    for (let index = 0; index < names.length; )
      for (const fileResults of (await groups?.next()) ?? [undefined]) {
        yield* withErrorHandling(job, index, () =>
          fileResults?.batches
            ? use(replayResults(fileResults, index), index)
            : withSource(job, index, (source) => use(readHere(source, index), index)),
        )
        index += fileResults?.records.length ?? 1
      }
  } finally {
    groups?.close()
  }
  await observer?.finish(inputs)
}

/** Yields the text of each batch, which is valid until the next. */
export async function* textsOf(batches: AsyncIterable<Batch>): AsyncGenerator<Uint8Array> {
  for await (const { text } of batches) if (text?.length) yield text
}

/** Runs `steps` to the end for their side effects. */
export async function runToEnd(steps: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of steps);
}
