import { checkSignal } from '../../base/errors.js'
import { TimeSlice } from '../../base/time-slices.js'
import type { IncrementalJob } from '../../engine/incremental-job.js'
import { FEED_SIZE } from '../../engine/reading.js'
import type { Chunks } from '../../sources/chunks.js'
import { GzipError } from '../../sources/gzip.js'

/** Feeds `job` the rest of `input`, and closes the input. It yields after each piece, and after the end. */
export async function* feeding(job: IncrementalJob, input: Chunks): AsyncGenerator<void> {
  const slice = new TimeSlice()
  try {
    while (!input.hasEnded) {
      if (slice.isOver) await slice.renew()
      checkSignal(input.signal)
      if (input.ready > 0) yield job.feed(input.take(FEED_SIZE))
      else await input.wait()
    }
    input.check()
  } catch (error) {
    throw error instanceof GzipError ? job.abandon(error.problem) : error
  } finally {
    input.close()
  }
  yield job.feed('', true)
}

export async function feedAll(job: IncrementalJob, input: Chunks): Promise<void> {
  for await (const _ of feeding(job, input));
}
