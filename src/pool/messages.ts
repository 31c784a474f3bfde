// What crosses between the calling thread and a worker.

/** A task has further fields, which depend on its `kind`. */
export interface Task {
  readonly kind: string
  /** This is a copy, which the pool recycles when the task has finished. */
  readonly input?: string | Uint8Array
  /** For a part of a job: the thread that sets this shared flag first runs the part. */
  readonly claimFlag?: Int32Array
}

/** What the task returned, or `{ error }` if its worker failed. */
export type TaskResult = object

export interface WorkerData {
  /** Every worker gets the same value, which is the compiled WebAssembly module. */
  readonly shared: unknown
  /** Counts the tasks that the worker has finished, for a calling thread that is too busy to receive them. */
  readonly finished: Int32Array | undefined
}
