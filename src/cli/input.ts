import { open } from 'node:fs/promises'
import { XmlError } from '../errors.js'
import { isGzip } from '../input/detect.js'
import { chunksOf } from '../stream/source.js'
import { clearProgress, showProgress } from './progress.js'

export const STANDARD_INPUT = '-'
const READ_SIZE = 2 ** 18

export const displayName = (file: string): string => (file === STANDARD_INPUT ? '<stdin>' : file)

export const filesOrStandardInput = (files: string[]): string[] => (files.length > 0 ? files : [STANDARD_INPUT])

/** The bytes of a file as they are stored. */
export async function* streamFile(file: string): AsyncGenerator<Uint8Array> {
  const handle = file === STANDARD_INPUT ? undefined : await open(file)
  try {
    const total = (await handle?.stat())?.size ?? 0
    let done = 0
    for await (const chunk of handle?.createReadStream({ highWaterMark: READ_SIZE }) ?? process.stdin) {
      done += chunk.length
      showProgress(displayName(file), done, total)
      yield chunk
    }
  } finally {
    clearProgress()
    await handle?.close()
  }
}

export interface WholeFile {
  readonly bytes: Buffer
  readonly wasGzipped: boolean
}

/** Stops at `maxBytes`, since a small gzipped file can hold any amount. */
export async function readWhole(file: string, maxBytes: number): Promise<WholeFile> {
  let wasGzipped: boolean | undefined
  async function* stored(): AsyncGenerator<Uint8Array> {
    for await (const chunk of streamFile(file)) {
      wasGzipped ??= isGzip(chunk)
      yield chunk
    }
  }
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of chunksOf(stored())) {
    size += chunk.length
    if (size > maxBytes)
      throw new XmlError(
        `the input is larger than --max-bytes (${maxBytes}); stream it with xmlsift records`,
        'XML_LIMIT',
        1,
        1,
      )
    chunks.push(chunk as Uint8Array)
  }
  return { bytes: Buffer.concat(chunks), wasGzipped: wasGzipped === true }
}
