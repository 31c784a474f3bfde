// Formats files: to print them, to replace them, or to tell which would change.

import type { Chunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import type { Batch } from '../engine/record-stream.js'
import { type Errand, type ErrandPlan, textBatch } from '../reading/errand.js'
import { trip } from '../reading/trip.js'
import { MOST_WHOLE_BYTES, readWhole } from '../reading/whole.js'
import type { Inputs } from '../sources/inputs.js'
import { writeBack } from '../writers/output/file.js'

export interface FormatPlan extends ErrandPlan {
  readonly mode: 'print' | 'write' | 'check'
}

/** Unless it is to be printed, a file that would not change gives no text. */
export function formatErrand(plan: FormatPlan): Errand {
  function format(bytes: Uint8Array, job: Job): Batch {
    const batch = textBatch(runJob(job, bytes).string())
    if (plan.mode === 'print') return batch
    if (Buffer.compare(bytes, batch.text as Uint8Array) === 0) return textBatch('')
    return plan.mode === 'check' ? textBatch('not formatted') : batch
  }
  return {
    plan,
    // A file is replaced right after it was read, and not from what some thread read ahead.
    mostBytes: plan.mode === 'write' ? 0 : MOST_WHOLE_BYTES,
    async *read(source, job, pacing) {
      yield format(await readWhole(source, job.settings.maxBytes, pacing), job)
    },
    readAtOnce(bytes, job) {
      const batch = format(bytes, job)
      if (plan.mode === 'write' && batch.text?.length) throw new Error('left to the calling thread')
      return batch
    },
  }
}

export function formatAll(inputs: Inputs, job: Job, mode: FormatPlan['mode']): AsyncGenerator<Chunk> {
  const errand = formatErrand({ errand: 'format', job, mode })
  return trip({ inputs, keepsApart: mode !== 'print' }, errand, async function* (batches, index) {
    for await (const { text = '' } of batches) {
      if (text.length === 0) continue
      if (mode === 'check') throw new Error('not formatted')
      if (mode === 'write') await writeBack(inputs.names[index], text)
      else yield text
    }
  })
}
