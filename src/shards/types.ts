import type { AsyncOptions, CsvOptions, StreamOptions } from '../options/types.js'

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

export interface SplitOptions extends AsyncOptions {
  /** 256 MiB by default. */
  readonly shardBytes?: number | undefined
}

export interface ShardOptions extends StreamOptions, CsvOptions {
  /** Gives pieces of text rather than items. Only shard 0 has the header. */
  readonly format?: 'csv' | 'ndjson' | undefined
}

export interface ShardReading<Item> extends AsyncIterableIterator<Item> {
  /** It is there once the iteration has come to its end. */
  readonly receipt: Receipt
}
