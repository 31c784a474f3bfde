import { closeSync, createReadStream, fstatSync, open, readSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { isatty } from 'node:tty'
import { promisify } from 'node:util'
import { Progress } from '../cli/progress.js'
import { isGzip } from '../encodings/detect.js'
import { attempt } from '../writers/output/target.js'
import { expandPattern } from './patterns.js'
import { OpenSource } from './source.js'
import { Spool } from './spool.js'

export const STANDARD_INPUT = '-'
const READ_SIZE = 2 ** 20

export const displayName = (file: string): string => (file === STANDARD_INPUT ? '<stdin>' : file)

export const filesOrStandardInput = (files: string[]): string[] => {
  if (files.length > 0) return files.flatMap(expandPattern)
  if (isatty(0)) process.stderr.write('xmlsift: no file was given, so it reads standard input; end that with Ctrl-D\n')
  return [STANDARD_INPUT]
}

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

interface Opened {
  readonly chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>
  readonly size: number
  readonly close?: () => void
}

/** What came through pipes that have to be read twice. */
const spools = new Map<string, Spool>()

async function openFile(file: string): Promise<Opened> {
  const spool = spools.get(file)
  if (spool) return { chunks: spool.blocks(), size: spool.size }
  const isStandard = file === STANDARD_INPUT
  const descriptor = isStandard ? 0 : await promisify(open)(file, 'r')
  const stats = fstatSync(descriptor)
  if (!stats.isFile()) return { chunks: isStandard ? process.stdin : createReadStream('', { fd: descriptor }), size: 0 }
  return {
    chunks: readRegularFile(descriptor, stats.size),
    size: stats.size,
    close: () => isStandard || closeSync(descriptor),
  }
}

/** Gives `use` a file or standard input, and closes it afterwards. */
export async function withInput<T>(file: string, use: (input: InputFile) => Promise<T>): Promise<T> {
  const { chunks, size, close } = await openFile(file)
  const progress = new Progress(displayName(file), size)
  let head = ''
  const source = new OpenSource(chunks, (chunk) => {
    if (head.length < 2) head += String.fromCharCode(...(chunk as Uint8Array).subarray(0, 2))
    progress.addBytes(chunk.length)
  })
  try {
    return await use({ source, size, progress, wasGzipped: () => isGzip(Buffer.from(head, 'latin1')) })
  } finally {
    progress.end()
    await source.close()
    close?.()
  }
}

/** Lets `file` be read more than once, even if it is a pipe. */
export async function makeRepeatable(file: string): Promise<void> {
  if (spools.has(file) || (file !== STANDARD_INPUT && statSync(file).isFile())) return
  const name = `a copy of ${displayName(file)} in ${tmpdir()}`
  const spool = attempt(name, () => new Spool(tmpdir()))
  await withInput(file, async ({ source }) => {
    for (let chunk = await source.next(); chunk !== undefined; chunk = await source.next())
      attempt(name, () => spool.write(chunk as Uint8Array))
  })
  spools.set(file, spool)
}
