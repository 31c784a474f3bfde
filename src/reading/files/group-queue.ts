// Divides the files of a job into groups for the threads, and returns their results in order.

import { onAbort } from '../../base/abort.js'
import { checkSignal } from '../../base/errors.js'
import { PARTS_AHEAD, type Part, WorkQueue } from '../../pool/work-queue.js'
import type { SharedFiles } from '../../sources/inputs.js'
import type { DocumentHandler } from '../document-handler.js'
import { loadWorkers } from '../load-workers.node.js'
import type { ReadContext } from '../stream/stream.js'
import { startIfWorthwhile, type Workers } from '../worker-access.js'
import { type FileResults, WORK_OF_A_FILE } from './file-results.js'
import { type GroupLimits, type GroupTask, readGroup } from './read-group.js'

const USUAL_PIECE_SIZE = 2 ** 20
/** These are multiples of the piece size: a group's usual and greatest work, and its largest uncompressed file. */
const [USUAL_WORK, MAX_WORK, MAX_FILE_SIZE] = [6, 16, 16]

interface Group {
  readonly start: number
  readonly end: number
  readonly part: Part<FileResults[]>
}

export class GroupQueue {
  readonly #workers: Workers | undefined
  readonly #pieceSize: number
  readonly #workQueue: WorkQueue<FileResults[]>
  readonly #stopListening: (() => void) | undefined
  readonly #queue: Group[] = []
  /** The first file that is in no group. */
  #next = 0
  #done = 0
  /** The work for one file, as estimated from the latest group. */
  #workOfEach: number
  #maxPackedBytes = Infinity

  constructor(
    private readonly files: SharedFiles,
    private readonly count: number,
    private readonly handler: DocumentHandler,
    private readonly readContext: ReadContext & Pick<GroupLimits, 'mayJoinTexts'>,
  ) {
    const { workers = loadWorkers()?.workers(), signal } = readContext
    this.#workers = workers ?? undefined
    this.#pieceSize = workers?.pieceSize ?? USUAL_PIECE_SIZE
    this.#workQueue = new WorkQueue(this.#workers)
    this.#stopListening = signal && onAbort(signal, () => this.#workQueue.close())
    this.#workOfEach = files.workFrom(0) / count + WORK_OF_A_FILE
  }

  /** Gives the results of the next group. Files that the group did not reach are queued again. */
  async next(): Promise<FileResults[]> {
    const workers = this.#workers
    startIfWorthwhile(workers, this.handler.spec.job.program, (this.count - this.#done) * this.#workOfEach)
    // Only the calling thread can fill the sample.
    const isShared = workers?.isReady && this.readContext.sample?.isFull !== false
    while (this.#next < this.count && this.#queue.length < (isShared ? PARTS_AHEAD * (workers.count + 1) : 1)) {
      const group = this.#groupFrom(this.#next, this.count, isShared === true)
      this.#queue.push(group)
      this.#next = group.end
    }
    const { start, end, part } = this.#queue.shift() as Group
    const groupResults = await this.#workQueue.take(part)
    checkSignal(this.readContext.signal)
    const reached = start + this.#learnFrom(groupResults as FileResults[])
    const rest: Group[] = []
    for (let at = reached; at < end; at = rest[rest.length - 1].end)
      rest.push(this.#groupFrom(at, end, isShared === true))
    this.#queue.unshift(...rest)
    return groupResults as FileResults[]
  }

  close(): void {
    this.#stopListening?.()
    this.#workQueue.close()
  }

  #groupFrom(start: number, limit: number, isShared: boolean): Group {
    const { handler, readContext } = this
    const size = this.#pieceSize
    const end = Math.min(start + this.#groupSize(start), limit)
    const files = this.files.pick(Array.from({ length: end - start }, (_, at) => start + at))
    const limits: GroupLimits = {
      maxWork: MAX_WORK * size,
      maxFileBytes: MAX_FILE_SIZE * size,
      // With no other thread, holding results gains nothing.
      maxPackedBytes: isShared ? this.#maxPackedBytes : MAX_FILE_SIZE * size,
      mayJoinTexts: readContext.mayJoinTexts,
    }
    const task: GroupTask = { kind: 'group', spec: handler.spec, list: files.list, ...limits }
    const runLocally = (): Promise<FileResults[]> =>
      readGroup(files, handler, limits, () => readContext.signal?.aborted === true, readContext.sample)
    return { start, end, part: this.#workQueue.add(isShared ? task : undefined, runLocally) }
  }

  /** Groups get smaller towards the end, so that all threads finish together. */
  #groupSize(start: number): number {
    const usual = (USUAL_WORK * this.#pieceSize) / this.#workOfEach
    const share = (this.count - start) / (PARTS_AHEAD * ((this.#workers?.count ?? 0) + 1))
    return Math.ceil(Math.min(usual, Math.max(share, usual / USUAL_WORK)))
  }

  /** Updates the estimates, and returns how many files `groupResults` cover. */
  #learnFrom(groupResults: readonly FileResults[]): number {
    let [files, work] = [0, 0]
    for (const fileResults of groupResults) {
      files += fileResults.records.length
      work += fileResults.work
      if (!fileResults.batches && fileResults.bytes > 0)
        this.#maxPackedBytes = Math.min(this.#maxPackedBytes, fileResults.bytes / 2)
    }
    if (work > 0) this.#workOfEach = work / files
    this.#done += files
    return files
  }
}
