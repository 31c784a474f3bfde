// When a job calls for workers, and what it needs of them.
import type { Executor } from '../pool/work-queue.js'

/** Workers are started for this much XML, or for what would keep one thread this long. */
const WORTH_STARTING_BYTES = 2 ** 25
const WORTH_STARTING_MS = 150
/** Code is slow until it is warm, so less time than this tells nothing of the rest. */
export const MIN_MEASURED_MS = 20

export interface Workers extends Executor {
  /** Of a piece of a stream. A range of a file, or a group of files, is a few times that. */
  readonly pieceSize: number
  /** Memory that a worker can read, which stays the stream's. */
  allocate(size: number): Uint8Array
  recycle(bytes: Uint8Array): void
}

/** Whether workers will pay, with `bytesLeft` to go, and `bytes` done in `ms`. */
export const workersPay = (bytesLeft: number, bytes = 0, ms = 0): boolean =>
  bytesLeft >= WORTH_STARTING_BYTES || (ms >= MIN_MEASURED_MS && bytesLeft * ms >= WORTH_STARTING_MS * bytes)
