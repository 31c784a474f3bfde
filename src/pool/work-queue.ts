// Parts of one job, shared between the calling thread and workers. Each is done by the thread that claims it first.
import { nextTurn } from '../base/time-slices.js'
import type { Task } from './messages.js'

/** How many parts a job holds for each thread, so that none has to wait for the calling thread to send it one. */
export const PARTS_AHEAD = 4

const [FREE, CLAIMED, DROPPED] = [0, 1, 2]

export interface Executor {
  /** How many there are once they have started. */
  readonly count: number
  readonly isReady: boolean
  start(): void
  /** `undefined` if no worker has room for it now. The answer has a `result` if the worker has claimed it. */
  offer(task: Task): Promise<object | undefined> | undefined
}

export const claim = (cell: Int32Array): boolean => Atomics.compareExchange(cell, 0, FREE, CLAIMED) === FREE
export const isDropped = (cell: Int32Array): boolean => Atomics.load(cell, 0) === DROPPED

export interface Part<Result> {
  /** Absent if only the calling thread may do it. */
  task: Task | undefined
  readonly here: () => Promise<Result>
  /** In shared memory, once it has been offered. */
  cell?: Int32Array | undefined
  /** Settles when no worker has it any more. */
  answered?: Promise<void> | undefined
  done?: { readonly result: Result }
}

export class WorkQueue<Result> {
  /** Those that the calling thread has not begun, in order. */
  readonly #open = new Set<Part<Result>>()
  readonly #unsent = new Set<Part<Result>>()
  #wake: (() => void) | undefined
  #isClosed = false

  constructor(private readonly executor: Executor | undefined) {}

  /** `here` does on this thread what `task` does on a worker. */
  add(task: Task | undefined, here: () => Promise<Result>): Part<Result> {
    const part = { task, here }
    this.#open.add(part)
    if (task) this.#unsent.add(part)
    this.#offer()
    return part
  }

  /** While a worker is at `part`, the calling thread does later ones. `undefined` once the crew is closed. */
  async take(part: Part<Result>): Promise<Result | undefined> {
    while (!part.done && !this.#isClosed) {
      const own = [part, ...this.#open].find((each) => this.#open.has(each) && (!each.cell || claim(each.cell)))
      if (own) {
        this.#forget(own)
        this.#offer()
        own.done = { result: await own.here() }
        // The workers' answers come in only as the event loop turns.
        if (this.executor?.isReady) await nextTurn()
      } else {
        await new Promise<void>((resolve) => (this.#wake = resolve))
      }
    }
    return part.done?.result
  }

  /** Its result is not wanted any more. */
  drop(part: Part<Result>): void {
    this.#forget(part)
    if (part.cell) Atomics.store(part.cell, 0, DROPPED)
  }

  close(): void {
    for (const part of this.#open) this.drop(part)
    this.#isClosed = true
    this.#wake?.()
  }

  #forget(part: Part<Result>): void {
    this.#open.delete(part)
    this.#unsent.delete(part)
  }

  #offer(): void {
    if (!this.executor?.isReady) return
    for (const part of this.#unsent) {
      part.cell ??= new Int32Array(new SharedArrayBuffer(4))
      const answer = this.executor.offer({ ...(part.task as Task), cell: part.cell })
      if (!answer) return
      this.#unsent.delete(part)
      part.answered = answer.catch(() => undefined).then((taskResult = {}) => this.#receive(part, taskResult))
    }
  }

  #receive(part: Part<Result>, taskResult: object): void {
    // If the worker has failed, the part falls to the calling thread.
    part.cell = undefined
    if ('result' in taskResult) {
      part.done = taskResult as { result: Result }
      this.#forget(part)
    }
    this.#offer()
    this.#wake?.()
  }
}
