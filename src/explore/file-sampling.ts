// Helpers for reading the start of files, only to look for findings.

import { printable } from '../base/printable.js'
import { FEED_SIZE } from '../engine/reading.js'
import { Chunks } from '../sources/chunks.js'
import type { ReadBudget } from '../sources/inputs.js'
import type { OpenSource } from '../sources/source.js'
import { Sample } from './sample.js'

/** The number of bytes that are sampled from each file. */
export const HEAD_BYTES = 2 ** 22
const MAX_FILES = 2000
const MAX_BYTES = 2 ** 26

/** The maximum number of files that a message names. */
export const MAX_NAMES_SHOWN = 3

export class SamplingBudget implements ReadBudget {
  #files = 0
  #bytes = 0

  constructor(private readonly isUnlimited: boolean) {}

  get isSpent(): boolean {
    return !this.isUnlimited && (this.#files >= MAX_FILES || this.#bytes >= MAX_BYTES)
  }

  spend(bytes: number): void {
    this.#files++
    this.#bytes += bytes
  }
}

export async function sampleOf(source: OpenSource): Promise<Sample> {
  const sample = new Sample(HEAD_BYTES)
  const input = new Chunks(source, undefined, (portion) => sample.add(portion))
  while (!input.hasEnded && !sample.isFull) await (input.ready > 0 ? input.take(FEED_SIZE) : input.wait())
  input.close()
  return sample
}

/** Formats the first few `names` as a list for a message. */
export const firstNames = (names: readonly string[]): string =>
  names
    .slice(0, MAX_NAMES_SHOWN)
    .map((name) => printable(name || 'standard input', 200))
    .join(', ') + (names.length > MAX_NAMES_SHOWN ? ', ...' : '')
