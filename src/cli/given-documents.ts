// Reads the files of --doc.
import type { Chunk } from '../encodings/chunk.js'
import { transformSync } from '../operations/transform.js'
import { readSettings } from '../options/settings.js'
import type { ReadOptions } from '../options/types.js'
import { FileList } from '../sources/file-list.js'
import { list } from '../sources/listing.js'
import { chunksOf, readSource } from '../sources/read-source.js'
import { UsageError } from './arguments.js'
import { describeError } from './report.js'

async function readDocument(path: string, options: ReadOptions): Promise<Chunk> {
  const { entries } = await list([path])
  if (entries.length !== 1) throw new Error(`it names ${entries.length} files, not one`)
  const source = new FileList({ entries }).open(0)
  const settings = readSettings(options)
  const { content } = await readSource(chunksOf(source), () => ({ settings })).finally(() => source.close())
  return content
}

/** Returns `options` with the documents at `paths`. Each is parsed now, so that its error is not put down to the input. */
export async function withDocuments(options: ReadOptions, paths: Record<string, string>): Promise<ReadOptions> {
  const documents: Record<string, Chunk> = Object.create(null)
  for (const [name, path] of Object.entries(paths)) {
    try {
      documents[name] = await readDocument(path, options)
      transformSync('<a/>', 'boolean(doc("it"))', { ...options, documents: { it: documents[name] } })
    } catch (error) {
      throw new UsageError(`--doc ${describeError(path, error).replace('doc("it") ', '')}`)
    }
  }
  return { ...options, documents }
}
