import { Spool } from '../../sources/spool.js'
import { RowBuffer } from '../tables/row-buffer.js'

const MAX_BUFFERED_BYTES = 2 ** 22
const HEADER_SIZE = 12

/** The rows of one output file. */
export class Bucket extends RowBuffer {
  /** The offset of this bucket's latest block in the spool, or -1. */
  lastBlock = -1
}

/**
 * Buffers any number of growing files in one temporary file, with bounded memory. Each block there has a header with
 * the offset of its bucket's previous block, and its own size.
 */
export class Buckets {
  readonly #spool: Spool
  readonly #all: Bucket[] = []

  constructor(folder: string) {
    this.#spool = new Spool(folder)
  }

  create(): Bucket {
    const bucket = new Bucket()
    this.#all.push(bucket)
    return bucket
  }

  /** Moves the buffered rows to the spool once they reach `MAX_BUFFERED_BYTES`. */
  drain(): void {
    if (this.#all.reduce((size, bucket) => size + bucket.size, 0) < MAX_BUFFERED_BYTES) return
    const blocks: Uint8Array[] = []
    let at = this.#spool.size
    for (const bucket of this.#all) {
      if (bucket.size === 0) continue
      const header = Buffer.allocUnsafe(HEADER_SIZE)
      header.writeDoubleLE(bucket.lastBlock, 0)
      header.writeUInt32LE(bucket.size, 8)
      bucket.lastBlock = at
      at += HEADER_SIZE + bucket.size
      blocks.push(header, bucket.take())
    }
    this.#spool.write(Buffer.concat(blocks))
  }

  /** Yields the content of `bucket`, in blocks of complete rows. */
  *blocksOf(bucket: Bucket): Generator<Uint8Array> {
    const blocks: [start: number, size: number][] = []
    for (let at = bucket.lastBlock; at >= 0; ) {
      const header = this.#spool.read(at, HEADER_SIZE)
      blocks.push([at + HEADER_SIZE, header.readUInt32LE(8)])
      at = header.readDoubleLE(0)
    }
    for (const [start, size] of blocks.reverse()) yield this.#spool.read(start, size)
    yield bucket.buffered
  }

  close(): void {
    this.#spool.close()
  }
}
