// What a stream or a set of files needs of the pool, and when it starts workers.
import { workOf } from '../engine/job.js'
import type { Executor } from '../pool/work-queue.js'

/** One thread does less work than this in about the time that a worker takes to start. */
const MIN_WORK_TO_START = 32 * 2 ** 20

export interface Workers extends Executor {
  /** The size of a piece of a stream. A range of a file, or a group of files, is a few times that. */
  readonly pieceSize: number
  /** Gives memory that a worker can read. The stream owns it until it recycles it. */
  allocate(size: number): Uint8Array
  recycle(bytes: Uint8Array): void
}

/** The one rule for whether a stream or a set of files starts workers. Those that are running are used either way. */
export function startIfWorthwhile(workers: Workers | undefined, program: string, bytesLeft: number): void {
  if (workers && workOf(program, bytesLeft) >= MIN_WORK_TO_START) workers.start()
}
