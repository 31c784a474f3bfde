import { checkSignal } from '../base/errors.js'
import { TimeSlice } from '../base/time-slices.js'
import type { GradualJob } from '../engine/gradual-job.js'
import { PIECE_SIZE } from '../engine/reading.js'
import type { Chunks } from '../sources/chunks.js'
import { GzipError } from '../sources/gzip.js'

/** Gives `job` the rest of `input`, and closes that. */
export async function feedAll(job: GradualJob, input: Chunks): Promise<void> {
  const slice = new TimeSlice()
  try {
    while (!input.hasEnded) {
      if (slice.isOver) await slice.renew()
      checkSignal(input.signal)
      if (input.ready > 0) job.feed(input.take(PIECE_SIZE))
      else await input.wait()
    }
    input.check()
  } catch (error) {
    throw error instanceof GzipError ? job.abandon(error.problem) : error
  } finally {
    input.close()
  }
  job.feed('', true)
}
