// Parts of one job, shared between the calling thread and workers. Each is done by the thread that claims it first.
import { nextTurn } from '../base/time-slices.js'
import type { Task } from './messages.js'

/** How many parts a job holds for each thread, so that none has to wait for the calling thread to send it one. */
export const PARTS_AHEAD = 4

const [FREE, CLAIMED, DROPPED] = [0, 1, 2]

export interface Executor {
  /** The number of workers, once they have started. */
  readonly count: number
  readonly isReady: boolean
  start(): void
  /** Returns `undefined` if no worker has room. The answer has a `result` if the worker claimed the part. */
  offer(task: Task): Promise<object | undefined> | undefined
}

export const claim = (claimFlag: Int32Array): boolean => Atomics.compareExchange(claimFlag, 0, FREE, CLAIMED) === FREE
export const isDropped = (claimFlag: Int32Array): boolean => Atomics.load(claimFlag, 0) === DROPPED

export interface Part<Result> {
  /** It is `undefined` if only the calling thread may run the part. */
  task: Task | undefined
  readonly runLocally: () => Promise<Result>
  /** The flag that a thread sets to claim the part. It exists once the part has been offered. */
  claimFlag?: Int32Array | undefined
  /** Settles when the worker that was offered the part has answered. */
  answered?: Promise<void> | undefined
  done?: { readonly result: Result }
}

export class WorkQueue<Result> {
  /** The parts that the calling thread has not started, in order. */
  readonly #open = new Set<Part<Result>>()
  readonly #unsent = new Set<Part<Result>>()
  #wake: (() => void) | undefined
  #isClosed = false

  constructor(private readonly executor: Executor | undefined) {}

  /** `runLocally` does on the calling thread what `task` does on a worker. */
  add(task: Task | undefined, runLocally: () => Promise<Result>): Part<Result> {
    const part = { task, runLocally }
    this.#open.add(part)
    if (task) this.#unsent.add(part)
    this.#offer()
    return part
  }

  /** Gives the result of `part`, or `undefined` after `close`. While a worker has it, this thread runs later parts. */
  async take(part: Part<Result>): Promise<Result | undefined> {
    while (!part.done && !this.#isClosed) {
      const own = [part, ...this.#open].find(
        (each) => this.#open.has(each) && (!each.claimFlag || claim(each.claimFlag)),
      )
      if (own) {
        this.#forget(own)
        this.#offer()
        own.done = { result: await own.runLocally() }
        // The workers' answers come in only as the event loop turns.
        if (this.executor?.isReady) await nextTurn()
      } else {
        await new Promise<void>((resolve) => (this.#wake = resolve))
      }
    }
    return part.done?.result
  }

  /** Cancels a part whose result is no longer wanted. */
  drop(part: Part<Result>): void {
    this.#forget(part)
    if (part.claimFlag) Atomics.store(part.claimFlag, 0, DROPPED)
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
      part.claimFlag ??= new Int32Array(new SharedArrayBuffer(4))
      const answer = this.executor.offer({ ...(part.task as Task), claimFlag: part.claimFlag })
      if (!answer) return
      this.#unsent.delete(part)
      part.answered = answer.catch(() => undefined).then((taskResult = {}) => this.#receive(part, taskResult))
    }
  }

  #receive(part: Part<Result>, taskResult: object): void {
    // Without its flag, a part whose worker has failed is free for the calling thread to run.
    part.claimFlag = undefined
    if ('result' in taskResult) {
      part.done = taskResult as { result: Result }
      this.#forget(part)
    }
    this.#offer()
    this.#wake?.()
  }
}
