import { TimeSlice } from '../base/time-slices.js'
import type { GradualJob } from '../engine/gradual-job.js'
import { PIECE_SIZE } from '../engine/reading.js'
import type { Input } from '../sources/chunks.js'
import { GzipError } from './gzip-error.js'

/** Gives `job` the rest of `input`, to its end. */
export async function feedAll(job: GradualJob, input: Input): Promise<void> {
  const slice = new TimeSlice()
  while (!input.hasEnded) {
    if (slice.isOver) await slice.renew()
    input.checkSignal()
    if (input.ready > 0) job.feed(input.take(PIECE_SIZE))
    else await input.wait()
  }
  try {
    input.check()
  } catch (error) {
    throw error instanceof GzipError ? job.abandon(error.problem) : error
  }
  job.feed('', true)
}
