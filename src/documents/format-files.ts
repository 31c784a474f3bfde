// Formats files, and then prints them, overwrites them or reports which would change.

import { formattedParts, wholeText } from '../engine/document-text.js'
import type { Job } from '../engine/reading.js'
import type { Batch } from '../engine/record-stream.js'
import { type DocumentHandler, type HandlerSpec, textBatch } from '../reading/document-handler.js'
import { type DocumentObserver, runPipeline, textsOf } from '../reading/pipeline.js'
import type { ReadContext } from '../reading/stream/stream.js'
import { inPieces, limitedChunks, MAX_WHOLE_TEXT_BYTES, readHead } from '../reading/whole/read-whole.js'
import type { Inputs } from '../sources/inputs.js'
import { Replay } from '../sources/replay.js'
import type { OpenSource } from '../sources/source.js'
import { OutputError } from '../sources/spool.js'
import { writeBack } from '../writers/output/file.js'
import { LargeFormat } from './large-format.js'

export interface FormatSpec extends HandlerSpec {
  readonly mode: 'print' | 'write' | 'check'
}

const NOT_FORMATTED = 'not formatted'

function formatSmall(bytes: Uint8Array, job: Job, mode: FormatSpec['mode']): Batch {
  const [text, repairs] = wholeText(job, bytes, formattedParts)
  if (mode !== 'print' && Buffer.compare(bytes, text) === 0) return textBatch('')
  return textBatch(mode === 'check' ? NOT_FORMATTED : text, repairs)
}

async function* formatAny(
  source: OpenSource,
  job: Job,
  readContext: ReadContext,
  mode: FormatSpec['mode'],
): AsyncGenerator<Batch> {
  const replay = new Replay(source)
  let isLarge = false
  const input = limitedChunks(source, job.settings, (portion) => {
    readContext.sample?.add(portion)
    if (isLarge) replay.add(portion)
  })
  try {
    const { chunks, size, isAll } = await readHead(source, input)
    isLarge = !isAll
    if (!isLarge) return yield formatSmall(Buffer.concat(chunks), job, mode)
    const large = new LargeFormat(inPieces(job, size), replay)
    for (const chunk of chunks) replay.add(chunk)
    await large.learn(chunks.splice(0), input)
    if (mode !== 'print' && (await large.isFormatted())) return
    if (mode === 'check') return yield textBatch(NOT_FORMATTED)
    try {
      for await (const part of large.parts()) yield textBatch(part)
      yield textBatch('', large.repairs())
    } catch (error) {
      // Part of this file has been printed already, so the whole output must be discarded.
      throw mode === 'print' ? new OutputError(`${job.fileName}: ${(error as Error).message}`) : error
    }
  } finally {
    input.close()
    replay.close()
  }
}

/** In the `write` and `check` modes, a file that is already formatted yields no text. */
export function formatHandler(spec: FormatSpec): DocumentHandler {
  return {
    spec,
    // Workers read ahead, so `write` mode avoids them: it must not overwrite a file with stale content.
    maxBytes: spec.mode === 'write' ? 0 : MAX_WHOLE_TEXT_BYTES,
    async *read(source, job, readContext) {
      yield* formatAny(source, job, readContext, spec.mode)
      // Windows cannot replace a file that is open.
      await source.close()
    },
    readAtOnce(bytes, job) {
      const batch = formatSmall(bytes, job, spec.mode)
      if (spec.mode === 'write' && batch.text?.length) throw new Error('left to the calling thread')
      return batch
    },
  }
}

export function formatAll(
  inputs: Inputs,
  job: Job,
  mode: FormatSpec['mode'],
  observer?: DocumentObserver,
): AsyncGenerator<Uint8Array> {
  const handler = formatHandler({ handler: 'format', job, mode })
  return runPipeline({ inputs, observer, keepsApart: mode !== 'print' }, handler, async function* (batches, index) {
    const texts = textsOf(batches)
    if (mode === 'print') return yield* texts
    if (mode === 'write') return await writeBack(inputs.names[index], texts)
    for await (const _ of texts) throw new Error(NOT_FORMATTED)
  })
}
