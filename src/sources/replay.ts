import { tmpdir } from 'node:os'
import type { Chunk } from '../encodings/chunk.js'
import { type FileInPlace, OpenSource } from './source.js'
import { Spool, tryWrite } from './spool.js'

function* blocksOf(file: FileInPlace): Generator<Uint8Array> {
  const buffer = new Uint8Array(2 ** 18)
  for (let at = 0; at < file.version.size; at += buffer.length) yield file.read(at, buffer)
}

/** Lets a source be read again. A file is reread in place; anything else is copied to a temporary file on the way. */
export class Replay {
  #spool: Spool | undefined
  readonly #file: FileInPlace | undefined

  constructor({ origin, size }: OpenSource) {
    this.#file = size > 0 ? origin.file : undefined
  }

  /** Must be called with every portion of the first pass, after decompression. */
  add(portion: Chunk): void {
    if (this.#file) return
    tryWrite(`a copy of the input in ${tmpdir()}`, () => {
      this.#spool ??= new Spool(tmpdir())
      this.#spool.write(portion as Uint8Array)
    })
  }

  /** Starts another pass. Several may be open at once, until the original source is closed. */
  open(): OpenSource {
    return new OpenSource(this.#file ? blocksOf(this.#file) : (this.#spool?.blocks() ?? []))
  }

  close(): void {
    this.#spool?.close()
  }
}
