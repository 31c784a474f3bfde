export { readShard } from './shards/read-shard.js'
export { settle } from './shards/settle.js'
export { split } from './shards/split.js'
export type { Receipt, Seekable, Shard, ShardOptions, ShardReading, SplitOptions } from './shards/types.js'
