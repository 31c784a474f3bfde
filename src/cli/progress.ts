import { fstatSync } from 'node:fs'
import type { Progress } from '../sources/source.js'

const QUIET_MS = 700
const EVERY_MS = 150
const OWN_LINE_EVERY_MS = 5000

let nextAt = QUIET_MS
let isSilent = false
let isShown = false
let hasPipedOutput = false

export function silenceProgress(): void {
  isSilent = true
}

export function clearProgress(): void {
  if (isShown) process.stderr.write('\r\x1b[K')
  isShown = false
}

/** Before anything is written to standard output. */
export function makeWayForOutput(): void {
  if (hasPipedOutput || !process.stderr.isTTY) return
  if (!process.stdout.isTTY) {
    if (fstatSync(1).isFile()) return
    hasPipedOutput = true
  }
  clearProgress()
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`
}

/** How far one input has been read. It shows on a terminal, once the work has gone on for a while. */
export class TerminalProgress implements Progress {
  records: number | undefined
  #bytes = 0
  #input = { name: '', size: 0, start: 0 }

  /** `size` is 0 where it is not known. */
  begin(name: string, size: number): void {
    this.#input = { name, size, start: performance.now() }
    this.#bytes = 0
    this.records = undefined
  }

  addBytes(count: number): void {
    this.#bytes += count
    if (isSilent || !process.stderr.isTTY || performance.now() < nextAt) return
    nextAt = performance.now() + (hasPipedOutput ? OWN_LINE_EVERY_MS : EVERY_MS)
    // A line that wraps cannot be written over.
    const line = this.#line().slice(1 - (process.stderr.columns || 80))
    // The reader of a pipe may print to this terminal at any moment, and stop in the middle of a line.
    process.stderr.write(hasPipedOutput ? `\n${line}\n` : `\r\x1b[K${line}`)
    isShown = !hasPipedOutput
  }

  #line(): string {
    const { records } = this
    const { name, size, start } = this.#input
    const rate = this.#bytes / ((performance.now() - start) / 1000)
    const parts = [
      `${Math.round(this.#bytes / 1e6)} MB${size > 0 ? ` (${Math.floor((100 * this.#bytes) / size)}%)` : ''}`,
      records !== undefined && `${records.toLocaleString('en')} records`,
      `${Math.round(rate / 1e6)} MB/s`,
      size > 0 && `${duration(Math.max(0, size - this.#bytes) / rate)} left`,
    ]
    return `${name}: ${parts.filter(Boolean).join(', ')}`
  }
}
