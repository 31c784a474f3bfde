// The trip of every job: the documents in order, each through `read`, and each fault to where the caller wants it.

import { checkSignal, type TemplateError } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import type { Batch } from '../engine/record-stream.js'
import { readOnInvalid, readSettings, readSignal, type Settings } from '../options/settings.js'
import type { StreamOptions } from '../options/types.js'
import type { Inputs, OpenSource } from '../sources/source.js'
import { compileForRecords, type RecordTemplate } from '../template/compile.js'
import { Items } from './items.js'
import { batches, type Pacing } from './stream.js'

/** Looks on while a template runs, to tell afterwards what is wrong with it. */
export interface Observer {
  /** The template's, with watches. */
  readonly program: string
  readonly watching: { readonly mask: string }
  /** A document starts. */
  begin(): void
  readonly onInput: (portion: Chunk) => void
  see(sightings: string, records: number): void
}

export async function* trip<T>(
  inputs: Inputs,
  read: (source: OpenSource, name: string) => AsyncIterable<T> | Promise<T>,
  signal?: AbortSignal,
): AsyncGenerator<T, void> {
  for (const name of inputs.names) {
    let source: OpenSource | undefined
    try {
      source = inputs.open(name)
      const results = read(source, name)
      if (results instanceof Promise) yield await results
      else yield* results
    } catch (error) {
      // The first error is the one to tell.
      await source?.close().catch(() => {})
      checkSignal(signal)
      inputs.fail(error, name)
    } finally {
      await source?.close()
    }
  }
}

/** For a trip that is made for what it does on the way. */
export async function toEnd(steps: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of steps);
}

export interface RecordJob extends Pick<Pacing, 'signal' | 'workers'> {
  readonly inputs: Inputs
  readonly template: RecordTemplate
  readonly settings: Settings
  readonly onInvalid?: ((error: TemplateError, name: string) => void) | undefined
  readonly observer?: Observer | undefined
}

/** The job of a call of the library, with its arguments checked. */
export function recordJob(inputs: Inputs, template: unknown, options: StreamOptions | undefined): RecordJob {
  const [settings, signal, onInvalid] = [readSettings(options), readSignal(options), readOnInvalid(options)]
  return {
    inputs,
    settings,
    signal,
    template: compileForRecords(template, settings),
    onInvalid: onInvalid && ((error) => onInvalid(error)),
  }
}

/** Gives `use` the records of each document. With a `textProgram`, the engine writes those that it can. */
export function readRecords<T>(
  { inputs, template, settings, signal, workers, observer, onInvalid }: RecordJob,
  textProgram: string | undefined,
  use: (items: Items, name: string) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const job = { program: observer?.program ?? template.program, watching: observer?.watching, settings, textProgram }
  function see({ tape, written }: Batch): void {
    observer?.see(tape.sightings, written + tape.records)
    if (inputs.progress) inputs.progress.records = (inputs.progress.records ?? 0) + written + tape.records
  }
  function read(source: OpenSource, name: string): AsyncIterable<T> {
    observer?.begin()
    const all = batches(source, job, { signal, workers, onInput: observer?.onInput })
    return use(new Items(all, template, onInvalid && ((error) => onInvalid(error, name)), see), name)
  }
  return trip(inputs, read, signal)
}
