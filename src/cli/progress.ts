import { withoutControls } from '../base/printable.js'
import { estimate } from '../sources/file-list.js'
import { displayName } from '../sources/files.js'
import type { Progress } from '../sources/inputs.js'
import { type Entry, nameOf } from '../sources/listing.js'
import { isOnDisk, writeStderr } from './standard-streams.js'

const INITIAL_DELAY_MS = 700
const REDRAW_INTERVAL_MS = 150
const PIPED_INTERVAL_MS = 5000
/** With more files than this, the total size is estimated from a sample. */
const MAX_FILES_MEASURED = 5000

let nextAt = INITIAL_DELAY_MS
let isSilent = false
let isShown = false
let hasPipedOutput = false

export function silenceProgress(): void {
  isSilent = true
}

export function clearProgress(): void {
  if (isShown) writeStderr('\r\x1b[K')
  isShown = false
}

/** Call this before writing to standard output, so that output and the progress line do not mix. */
export function clearProgressForOutput(): void {
  if (hasPipedOutput || !process.stderr.isTTY) return
  if (!process.stdout.isTTY) {
    if (isOnDisk(1)) return
    hasPipedOutput = true
  }
  clearProgress()
}

function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`
}

/** Shows a progress line on standard error, if that is a terminal and the job outlasts `INITIAL_DELAY_MS`. */
export class TerminalProgress implements Progress {
  #done = { files: 0, bytes: 0, records: 0 }
  #start = performance.now()
  #size: number | undefined

  constructor(private readonly entries: readonly Entry[]) {}

  reach(index: number): void {
    // A job may read its files twice, so the counts restart at the first file.
    if (index === 0) [this.#done, this.#start] = [{ files: 0, bytes: 0, records: 0 }, performance.now()]
    this.#done.files = index
  }

  addRecords(count: number): void {
    this.#done.records += count
  }

  addBytes(count: number): void {
    this.#done.bytes += count
    if (isSilent || !process.stderr.isTTY || performance.now() < nextAt) return
    nextAt = performance.now() + (hasPipedOutput ? PIPED_INTERVAL_MS : REDRAW_INTERVAL_MS)
    // The line is cut to the terminal's width, because a wrapped line cannot be overwritten.
    const line = this.#line().slice(1 - (process.stderr.columns || 80))
    // The next program in a pipe may print partial lines to this terminal, so progress then gets its own line.
    writeStderr(hasPipedOutput ? `\n${line}\n` : `\r\x1b[K${line}`)
    isShown = !hasPipedOutput
  }

  #line(): string {
    const { entries } = this
    const { files, bytes, records } = this.#done
    this.#size ??= estimate(entries, 0, MAX_FILES_MEASURED)
    const size = this.#size && Math.max(this.#size, bytes)
    const rate = bytes / ((performance.now() - this.#start) / 1000)
    const formatCount = (count: number): string => count.toLocaleString('en')
    const parts = [
      `${Math.round(bytes / 1e6)} MB${size > 0 ? ` (${Math.floor((100 * bytes) / size)}%)` : ''}`,
      records > 0 && `${formatCount(records)} records`,
      `${Math.round(rate / 1e6)} MB/s`,
      size > 0 && rate > 0 && `${formatDuration((size - bytes) / rate)} left`,
    ]
    const subject =
      entries.length > 1
        ? `${formatCount(files)} of ${formatCount(entries.length)} files`
        : withoutControls(displayName(nameOf(entries[0])))
    return `${subject}: ${parts.filter(Boolean).join(', ')}`
  }
}
