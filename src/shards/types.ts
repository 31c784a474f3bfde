export type { ShardOptions, SplitOptions } from '../options/types.js'

/** A part of a file to read. It is plain JSON, and the rest of it is opaque. */
export interface Shard {
  readonly index: number
  readonly version: number
}

/** What reading a shard came to. It is plain JSON, and the rest of it is opaque. */
export interface Receipt {
  readonly index: number
  readonly version: number
}

export interface ShardReading<Item> extends AsyncIterableIterator<Item> {
  /** It is there once the iteration has come to its end. */
  readonly receipt: Receipt
}
