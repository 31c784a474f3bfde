import { closeSync, createReadStream, fstatSync, open, readSync } from 'node:fs'
import { promisify } from 'node:util'
import { isGzip } from '../input/detect.js'
import { OpenSource } from '../stream/source.js'
import { Progress } from './progress.js'

export const STANDARD_INPUT = '-'
const READ_SIZE = 2 ** 20

export const displayName = (file: string): string => (file === STANDARD_INPUT ? '<stdin>' : file)

export const filesOrStandardInput = (files: string[]): string[] => (files.length > 0 ? files : [STANDARD_INPUT])

export interface InputFile {
  /** Its bytes as they are stored. A chunk is valid only until the next is asked for. */
  readonly source: OpenSource
  /** 0 where it is not known. */
  readonly size: number
  readonly progress: Progress
  /** Known once it has been read. */
  wasGzipped(): boolean
}

/** One buffer that stays in the cache, and no hop to another thread: a file never keeps a reader waiting for long. */
function* readRegularFile(descriptor: number, size: number): Generator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(size > 0 ? Math.min(size + 1, READ_SIZE) : READ_SIZE)
  for (let length = readSync(descriptor, buffer); length > 0; length = readSync(descriptor, buffer))
    yield buffer.subarray(0, length)
}

/** Gives `use` a file or standard input, and closes it afterwards. */
export async function withInput<T>(file: string, use: (input: InputFile) => Promise<T>): Promise<T> {
  const descriptor = file === STANDARD_INPUT ? 0 : await promisify(open)(file, 'r')
  const stats = fstatSync(descriptor)
  const size = stats.isFile() ? stats.size : 0
  const progress = new Progress(displayName(file), size)
  const pipe = stats.isFile() ? undefined : descriptor === 0 ? process.stdin : createReadStream('', { fd: descriptor })
  let head = ''
  const source = new OpenSource(pipe ?? readRegularFile(descriptor, size), (chunk) => {
    if (head.length < 2) head += String.fromCharCode(...(chunk as Uint8Array).subarray(0, 2))
    progress.addBytes(chunk.length)
  })
  try {
    return await use({ source, size, progress, wasGzipped: () => isGzip(Buffer.from(head, 'latin1')) })
  } finally {
    progress.end()
    await source.close()
    if (!pipe && descriptor !== 0) closeSync(descriptor)
  }
}
