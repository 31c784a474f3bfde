// Shares out the files of a job in groups, and gives back what they gave in order.

import { onAbort } from '../../base/abort.js'
import { checkSignal } from '../../base/errors.js'
import { Crew, PARTS_AHEAD, type Part } from '../../pool/work-queue.js'
import type { SharedFiles } from '../../sources/inputs.js'
import type { Errand } from '../document-handler.js'
import { loadWorkers } from '../pool.node.js'
import type { Pacing } from '../stream/stream.js'
import { type Workers, workersPay } from '../worker-access.js'
import { type Stretch, WORK_OF_A_FILE } from './file-results.js'
import { type GroupOrder, type GroupTerms, readGroup } from './read-group.js'

const USUAL_PIECE_SIZE = 2 ** 20
/** In pieces of a stream: the work that a group should be, what it may be, and the largest plain file in it. */
const [USUAL_WORK, MOST_WORK, MOST_FILE] = [6, 16, 16]

interface Group {
  readonly start: number
  readonly end: number
  readonly part: Part<Stretch[]>
}

export class Groups {
  readonly #workers: Workers | undefined
  readonly #pieceSize: number
  readonly #crew: Crew<Stretch[]>
  readonly #stopListening: (() => void) | undefined
  readonly #queue: Group[] = []
  readonly #startTime = performance.now()
  /** The first file that is in no group. */
  #next = 0
  #done = 0
  /** As the latest files suggest. */
  #workOfEach: number
  #mostPackedBytes = Infinity

  constructor(
    private readonly files: SharedFiles,
    private readonly count: number,
    private readonly errand: Errand,
    private readonly pacing: Pacing & Pick<GroupTerms, 'joins'>,
  ) {
    const { workers = loadWorkers()?.workers(), signal } = pacing
    this.#workers = workers ?? undefined
    this.#pieceSize = workers?.pieceSize ?? USUAL_PIECE_SIZE
    this.#crew = new Crew(this.#workers)
    this.#stopListening = signal && onAbort(signal, () => this.#crew.close())
    this.#workOfEach = files.workFrom(0) / count + WORK_OF_A_FILE
    if (workersPay(this.#workOfEach * count)) workers?.start()
  }

  /** Those of the next group. */
  async next(): Promise<Stretch[]> {
    const workers = this.#workers
    // Only the calling thread can fill the sample.
    const isShared = workers?.isReady && this.pacing.sample?.isFull !== false
    while (this.#next < this.count && this.#queue.length < (isShared ? PARTS_AHEAD * (workers.count + 1) : 1)) {
      const group = this.#groupFrom(this.#next, this.count, isShared === true)
      this.#queue.push(group)
      this.#next = group.end
    }
    const { start, end, part } = this.#queue.shift() as Group
    const stretches = await this.#crew.take(part)
    checkSignal(this.pacing.signal)
    const reached = start + this.#learnFrom(stretches as Stretch[])
    const rest: Group[] = []
    for (let at = reached; at < end; at = rest[rest.length - 1].end)
      rest.push(this.#groupFrom(at, end, isShared === true))
    this.#queue.unshift(...rest)
    return stretches as Stretch[]
  }

  close(): void {
    this.#stopListening?.()
    this.#crew.close()
  }

  #groupFrom(start: number, limit: number, isShared: boolean): Group {
    const { errand, pacing } = this
    const size = this.#pieceSize
    const end = Math.min(start + this.#groupSize(start), limit)
    const files = this.files.pick(Array.from({ length: end - start }, (_, at) => start + at))
    const terms: GroupTerms = {
      mostWork: MOST_WORK * size,
      mostFileBytes: MOST_FILE * size,
      // With no other thread, holding results gains nothing.
      mostPackedBytes: isShared ? this.#mostPackedBytes : MOST_FILE * size,
      joins: pacing.joins,
    }
    const order: GroupOrder = { task: 'group', plan: errand.plan, list: files.list, ...terms }
    const here = (): Promise<Stretch[]> =>
      readGroup(files, errand, terms, () => pacing.signal?.aborted === true, pacing.sample)
    return { start, end, part: this.#crew.add(isShared ? order : undefined, here) }
  }

  /** Smaller towards the end, so that all threads end together. */
  #groupSize(start: number): number {
    const usual = (USUAL_WORK * this.#pieceSize) / this.#workOfEach
    const share = (this.count - start) / (PARTS_AHEAD * ((this.#workers?.count ?? 0) + 1))
    return Math.ceil(Math.min(usual, Math.max(share, usual / USUAL_WORK)))
  }

  /** Returns how many files `stretches` stand for. */
  #learnFrom(stretches: readonly Stretch[]): number {
    let [files, work] = [0, 0]
    for (const stretch of stretches) {
      files += stretch.records.length
      work += stretch.work
      if (!stretch.batches && stretch.bytes > 0)
        this.#mostPackedBytes = Math.min(this.#mostPackedBytes, stretch.bytes / 2)
    }
    if (work > 0) this.#workOfEach = work / files
    this.#done += files
    const [each, ms] = [this.#workOfEach, performance.now() - this.#startTime]
    if (workersPay((this.count - this.#done) * each, this.#done * each, ms)) this.#workers?.start()
    return files
  }
}
