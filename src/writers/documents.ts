// One result for each document, as text.

import type { Job } from '../engine/reading.js'
import type { Tape } from '../engine/tape.js'
import { type Observer, trip } from '../reading/trip.js'
import { runWhole, tooLarge } from '../reading/whole.js'
import type { Inputs } from '../sources/source.js'
import { toJsonText } from './text.js'

export interface DocumentJob {
  readonly inputs: Inputs
  readonly job: Job
  readonly reader: { read(tape: Tape): unknown }
  readonly observer?: Observer | undefined
}

export function results(
  { inputs, job, reader, observer }: DocumentJob,
  asText: (value: unknown) => string,
): AsyncGenerator<string> {
  const watched = observer ? { ...job, program: observer.program, watching: observer.watching } : job
  return trip(inputs, async (source) => {
    observer?.begin()
    const tape = await runWhole(source, watched, observer?.onInput)
    observer?.see(tape.sightings, 0)
    return asText(reader.read(tape))
  })
}

export function jsonLine(value: unknown, indent: number): string {
  try {
    return `${toJsonText(value, indent)}\n`
  } catch (error) {
    throw error instanceof RangeError ? tooLarge('the result is too large for one JSON text') : error
  }
}

/** A line for each document, or a single one indented. */
export const jsonResults = (job: DocumentJob): AsyncGenerator<string> =>
  results(job, (value) => jsonLine(value, job.inputs.names.length > 1 ? 0 : 2))
