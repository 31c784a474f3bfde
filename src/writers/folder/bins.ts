import { Spool } from '../../sources/spool.js'
import { RowBuffer } from '../tables/row-buffer.js'

const MAX_HELD = 2 ** 22
const HEAD_SIZE = 12

/** The rows of one file to be. */
export class Bin extends RowBuffer {
  /** Where its latest block starts in the spool, or -1. */
  lastBlock = -1
}

/**
 * Any number of files that grow at once, in one nameless file and bounded memory. Each block there starts with the
 * place of its bin's block before it, and its own size.
 */
export class Bins {
  readonly #spool: Spool
  readonly #all: Bin[] = []

  constructor(folder: string) {
    this.#spool = new Spool(folder)
  }

  create(): Bin {
    const bin = new Bin()
    this.#all.push(bin)
    return bin
  }

  /** Stores what is held, if that is much. */
  drain(): void {
    if (this.#all.reduce((size, bin) => size + bin.size, 0) < MAX_HELD) return
    const blocks: Uint8Array[] = []
    let at = this.#spool.size
    for (const bin of this.#all) {
      if (bin.size === 0) continue
      const head = Buffer.allocUnsafe(HEAD_SIZE)
      head.writeDoubleLE(bin.lastBlock, 0)
      head.writeUInt32LE(bin.size, 8)
      bin.lastBlock = at
      at += HEAD_SIZE + bin.size
      blocks.push(head, bin.take())
    }
    this.#spool.write(Buffer.concat(blocks))
  }

  /** Each has whole rows. */
  *blocksOf(bin: Bin): Generator<Uint8Array> {
    const blocks: [start: number, size: number][] = []
    for (let at = bin.lastBlock; at >= 0; ) {
      const head = this.#spool.read(at, HEAD_SIZE)
      blocks.push([at + HEAD_SIZE, head.readUInt32LE(8)])
      at = head.readDoubleLE(0)
    }
    for (const [start, size] of blocks.reverse()) yield this.#spool.read(start, size)
    yield bin.held
  }

  close(): void {
    this.#spool.close()
  }
}
