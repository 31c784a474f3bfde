// Whole documents as JSON, with text that the engine writes.

import { jsonParts, wholeText } from '../engine/document-text.js'
import type { Job } from '../engine/reading.js'
import { type Errand, type ErrandPlan, textBatch } from '../reading/document-handler.js'
import { textsOf, trip } from '../reading/pipeline.js'
import { inPieces, limitedChunks, MOST_WHOLE_TEXT_BYTES, readHead, readInPieces } from '../reading/whole/read-whole.js'
import type { Inputs } from '../sources/inputs.js'

export interface JsonPlan extends ErrandPlan {
  readonly indent: number
  readonly namesFile: boolean
}

export function jsonErrand(plan: JsonPlan): Errand {
  const partsFor = (job: Job) => jsonParts(job, plan.indent, plan.namesFile)
  const readAtOnce: Errand['readAtOnce'] = (bytes, job) => textBatch(wholeText(job, bytes, partsFor(job)))
  return {
    plan,
    mostBytes: MOST_WHOLE_TEXT_BYTES,
    readAtOnce,
    async *read(source, job, pacing) {
      const input = limitedChunks(source, job.settings.maxBytes, (portion) => pacing.sample?.add(portion))
      try {
        const { chunks, size, isAll } = await readHead(source, input)
        if (isAll) return yield readAtOnce(Buffer.concat(chunks), job)
        const gradual = await readInPieces(inPieces(job, size), chunks, input)
        for (const part of gradual.text(partsFor(job))) yield textBatch(part)
      } finally {
        input.close()
      }
    },
  }
}

export const jsonOfAll = (inputs: Inputs, plan: Omit<JsonPlan, 'errand'>): AsyncGenerator<Uint8Array> =>
  trip({ inputs }, jsonErrand({ ...plan, errand: 'json' }), textsOf)
