// Converts whole documents to JSON. The engine writes the text.

import { jsonParts, wholeText } from '../engine/document-text.js'
import type { Job } from '../engine/reading.js'
import { type DocumentHandler, type HandlerSpec, textBatch } from '../reading/document-handler.js'
import { type DocumentObserver, runPipeline, textsOf } from '../reading/pipeline.js'
import { inPieces, limitedChunks, MAX_WHOLE_TEXT_BYTES, readHead, readInPieces } from '../reading/whole/read-whole.js'
import type { Inputs } from '../sources/inputs.js'

export interface JsonSpec extends HandlerSpec {
  readonly indent: number
  readonly namesFile: boolean
}

export function jsonHandler(spec: JsonSpec): DocumentHandler {
  const partsFor = (job: Job) => jsonParts(job, spec.indent, spec.namesFile)
  const readAtOnce: DocumentHandler['readAtOnce'] = (bytes, job) => textBatch(...wholeText(job, bytes, partsFor(job)))
  return {
    spec,
    maxBytes: MAX_WHOLE_TEXT_BYTES,
    readAtOnce,
    async *read(source, job, readContext) {
      const input = limitedChunks(source, job.settings, (portion) => readContext.sample?.add(portion))
      try {
        const { chunks, size, isAll } = await readHead(source, input)
        if (isAll) return yield readAtOnce(Buffer.concat(chunks), job)
        const incremental = await readInPieces(inPieces(job, size), chunks, input)
        for (const part of incremental.text(partsFor(job))) yield textBatch(part)
        yield textBatch('', incremental.repairs())
      } finally {
        input.close()
      }
    },
  }
}

export const jsonOfAll = (
  inputs: Inputs,
  spec: Omit<JsonSpec, 'handler'>,
  observer?: DocumentObserver,
): AsyncGenerator<Uint8Array> => runPipeline({ inputs, observer }, jsonHandler({ ...spec, handler: 'json' }), textsOf)
