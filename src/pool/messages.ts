// What crosses between the calling thread and a worker.

/** A task's name, and whatever else that task takes. */
export interface Task {
  readonly kind: string
  /** A copy, which the pool recycles afterwards. */
  readonly input?: string | Uint8Array
  /** Of a part that is done by the thread that claims it. */
  readonly cell?: Int32Array
}

/** What the task gave, or `{ error }` if its worker failed. */
export type TaskResult = object

export interface WorkerData {
  /** The same for every worker. */
  readonly shared: unknown
  /** Counts the tasks that the worker has finished, for a calling thread that is too busy to receive them. */
  readonly finished: Int32Array | undefined
}
