export type { ShardOptions, SplitOptions } from '../options/types.js'

/** A part of a file, for `readShard` to read. It is plain JSON; properties other than these are opaque. */
export interface Shard {
  readonly index: number
  readonly version: number
}

/** The outcome of reading a shard, to pass to `settle`. It is plain JSON; properties other than these are opaque. */
export interface Receipt {
  readonly index: number
  readonly version: number
}

export interface ShardReading<Item> extends AsyncIterableIterator<Item> {
  /** The receipt to pass to `settle`. It is set only after the iteration has finished. */
  readonly receipt: Receipt
}
