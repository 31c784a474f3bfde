// Writes a folder of documents that are numbered from 1.

import { dirname } from 'node:path'
import { Spool, tryWrite } from '../../sources/spool.js'
import { AtomicFolder, type Content } from './atomic-folder.js'

const BLOCK_SIZE = 2 ** 20

/** Documents are buffered in one temporary file until all are complete. */
export class NumberedFiles {
  readonly #folder: AtomicFolder
  readonly #spool: Spool
  readonly #ends: number[] = []

  constructor(
    private readonly name: string,
    command: string,
  ) {
    this.#folder = new AtomicFolder(name, { command, ownedFiles: () => (path) => /^part-\d{5,}\.xml$/.test(path) })
    this.#spool = tryWrite(name, () => new Spool(dirname(this.#folder.path)))
  }

  /** Appends `text` to the file at `index`, which must be the latest file or the next one. */
  add(index: number, text: string): void {
    tryWrite(this.name, () => this.#spool.write(Buffer.from(text)))
    this.#ends[index] = this.#spool.size
  }

  write(): Promise<void> {
    // Numbers are padded to one width, so that the names sort in numeric order.
    const digits = Math.max(5, String(this.#ends.length).length)
    return this.#folder.write(
      this.#ends.map((_, index) => [`part-${String(index + 1).padStart(digits, '0')}.xml`, this.#contentOf(index)]),
    )
  }

  close(): void {
    this.#spool.close()
  }

  *#contentOf(index: number): Content {
    const end = this.#ends[index]
    for (let at = this.#ends[index - 1] ?? 0; at < end; at += BLOCK_SIZE)
      yield this.#spool.read(at, Math.min(BLOCK_SIZE, end - at))
  }
}
