// Reads a group of files on one thread. A file with an error is left to the calling thread, which alone reports errors.

import { TimeSlice } from '../../base/time-slices.js'
import type { Chunk } from '../../encodings/chunk.js'
import { isGzip } from '../../encodings/detect.js'
import { FEED_SIZE } from '../../engine/reading.js'
import type { StreamJob } from '../../engine/record-stream.js'
import type { Task } from '../../pool/messages.js'
import type { Documents } from '../../sources/inputs.js'
import type { OpenSource } from '../../sources/source.js'
import type { DocumentHandler, HandlerSpec } from '../document-handler.js'
import type { ReadContext } from '../stream/stream.js'
import { type FileResults, FileResultsBuilder } from './file-results.js'

/** A group holds this much in results at most. A file that gives more is left to the calling thread, which streams it. */
const MAX_HELD_BYTES = 2 ** 25

export interface GroupLimits {
  /** The group ends early once it has done this much work. */
  readonly maxWork: number
  /** A larger file is left out of the group, so that all threads can read it in ranges. */
  readonly maxFileBytes: number
  /** A compressed file of this size would probably give more results than a group can hold. */
  readonly maxPackedBytes: number
  /** Whether the text of one file may be joined to that of the next. */
  readonly mayJoinTexts: boolean
}

export interface GroupTask extends Task, GroupLimits {
  readonly kind: 'group'
  readonly spec: HandlerSpec
  readonly list: unknown
}

class GroupReader {
  readonly resultsBuilder: FileResultsBuilder
  readonly #job: StreamJob & { fileName: string }

  constructor(
    private readonly handler: DocumentHandler,
    private readonly limits: GroupLimits,
    private readonly isDropped: () => boolean,
    private readonly sample: ReadContext['sample'],
  ) {
    this.resultsBuilder = new FileResultsBuilder(limits.mayJoinTexts)
    this.#job = { ...handler.spec.job, fileName: '' }
  }

  get isDone(): boolean {
    const { work, held } = this.resultsBuilder
    return work >= this.limits.maxWork || held >= MAX_HELD_BYTES || this.isDropped()
  }

  /** A small file is read synchronously, and gives no promise. */
  read(files: Documents, index: number): Promise<void> | undefined {
    let source: OpenSource | undefined
    try {
      source = files.open(index)
      this.#job.fileName = files.names[index]
      const { whole } = source.origin
      if (!whole || whole.length > FEED_SIZE) return this.#stream(source)
      this.resultsBuilder.add(this.handler.readAtOnce(whole, this.#job))
      this.resultsBuilder.keep(source.size, whole.length)
      this.sample?.add(whole)
    } catch {
      this.resultsBuilder.leave()
    }
    source?.origin.onClose?.()
    return undefined
  }

  async #stream(source: OpenSource): Promise<void> {
    const { handler, resultsBuilder, limits } = this
    const { file } = source.origin
    const maxHeld = resultsBuilder.held + MAX_HELD_BYTES
    let work = 0
    const add = ({ length }: Chunk): void => {
      work += length
      if (this.isDropped() || work > (handler.maxBytes ?? Infinity)) throw new Error('left to the calling thread')
    }
    try {
      const isLarge = source.size >= Math.min(limits.maxFileBytes, limits.maxPackedBytes)
      const isPacked = isLarge && (!file || isGzip(file.read(0, new Uint8Array(2))))
      if (this.sample?.isFull === false || source.size >= (isPacked ? limits.maxPackedBytes : limits.maxFileBytes))
        return resultsBuilder.leave()
      for await (const batch of handler.read(source, this.#job, { workers: null, sample: { isFull: false, add } })) {
        resultsBuilder.add(batch)
        if (resultsBuilder.held > maxHeld) return resultsBuilder.leave(source.size)
      }
      resultsBuilder.keep(source.size, work)
    } catch {
      resultsBuilder.leave()
    } finally {
      await source.close().catch(() => {})
    }
  }
}

/** Reads `files` in order, as far as `limits` allow, but at least one. Small ones go into the `sample`. */
export async function readGroup(
  files: Documents,
  handler: DocumentHandler,
  limits: GroupLimits,
  isDropped: () => boolean,
  sample?: ReadContext['sample'],
): Promise<FileResults[]> {
  const [group, slice] = [new GroupReader(handler, limits, isDropped, sample), new TimeSlice()]
  for (let index = 0; index < files.names.length && (index === 0 || !group.isDone); index++) {
    if (slice.isOver) await slice.renew()
    const reading = group.read(files, index)
    if (reading) await reading
  }
  return group.resultsBuilder.end()
}
