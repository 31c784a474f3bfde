import { checkSignal } from '../base/errors.js'
import { type Chunk, sliceChunk } from '../encodings/chunk.js'
import { RecordStream } from '../engine/record-stream.js'
import { integerOption } from '../options/checks.js'
import { readSettings, readSignal, withoutRecover } from '../options/settings.js'
import type { Seekable } from '../options/types.js'
import { Cuts } from '../reading/parallel/cuts.js'
import { relativeStart } from '../reading/parallel/proof.js'
import { Cursor, checkFile } from '../sources/cursor.js'
import { compileForRecords } from '../template/compile.js'
import type { ListTemplate } from '../template/types.js'
import { type CutRule, type Guess, type ShardData, VERSION } from './messages.js'
import { checkCuttable, stateOf } from './range.js'
import type { Shard, SplitOptions } from './types.js'

const MAX_SHARDS = 1_000_000
const [MIN_SAMPLE_BYTES, DEFAULT_SAMPLE_BYTES, MAX_SAMPLE_BYTES] = [2 ** 12, 2 ** 18, 2 ** 24]

/** Reads the start of a file to choose the element to cut at, and to guess the parser's state at a cut. */
async function readHead(
  stream: RecordStream,
  cursor: Cursor,
  shardBytes: number,
): Promise<{ cutting: CutRule; guess: Guess } | undefined> {
  let fed = 0
  function feed(sample: Chunk, end: number): void {
    while (fed < end && !stream.hasFailed) {
      const chunk = sliceChunk(sample, fed, Math.min(end - fed, stream.batchSize))
      stream.feed(chunk, false)
      fed += chunk.length
    }
  }
  const first = Math.min(Math.max(shardBytes, MIN_SAMPLE_BYTES), DEFAULT_SAMPLE_BYTES)
  for (let size = first; size <= MAX_SAMPLE_BYTES; size *= 4) {
    const sample = await cursor.peek(size)
    // Half of the sample is parsed before any cut is tried, because the first record's context is not typical.
    feed(sample, sample.length >> 1)
    const encoding = stream.decoder.sharedEncoding(sample)
    const cuts = encoding === undefined ? undefined : Cuts.guess(sample, encoding)
    for (let cut = cuts?.next(sample, fed) ?? -1; cuts && cut > 0; cut = cuts.next(sample, cut)) {
      feed(sample, cut)
      const state = stream.hasFailed ? undefined : stateOf(stream)
      if (!state) continue
      return {
        cutting: { encoding: state.encoding, tag: [...cuts.start], reach: Math.max(size, Math.floor(shardBytes / 64)) },
        guess: { ...state, boundary: relativeStart(state.boundary), isGuess: true },
      }
    }
    if (stream.hasFailed || sample.length < size) break
  }
  return undefined
}

/** Divides `file` into shards, reading only its first bytes. A file that cannot be cut, such as gzip, is one shard. */
export async function split(file: Seekable, template: ListTemplate, options?: SplitOptions): Promise<Shard[]> {
  checkFile(file)
  const settings = withoutRecover(readSettings(options), 'shards')
  const signal = readSignal(options)
  const { size } = file
  const shardBytes = Math.min(integerOption('shardBytes', options?.shardBytes, 2 ** 28, 1), Math.max(size, 1))
  if (size / shardBytes > MAX_SHARDS)
    throw new RangeError(`shardBytes of ${shardBytes} would make more than ${MAX_SHARDS} shards`)
  checkSignal(signal)
  const stream = new RecordStream({ program: compileForRecords(template, settings).program, settings })
  try {
    checkCuttable(stream)
    const head = size > shardBytes ? await readHead(stream, new Cursor(file, 0, signal), shardBytes) : undefined
    const count = head ? Math.ceil(size / shardBytes) : 1
    const plan = { size, count, shardBytes, ...(head && { cutting: head.cutting }) }
    return Array.from(
      { length: count },
      (_, index): ShardData => ({ version: VERSION, index, plan, start: head && index > 0 ? head.guess : 'start' }),
    )
  } finally {
    stream.close()
  }
}
