const QUIET_MS = 700
const EVERY_MS = 150

let nextAt = QUIET_MS
let isShown = false

export function clearProgress(): void {
  if (isShown) process.stderr.write('\r\x1b[K')
  isShown = false
}

/** On a terminal, once the work has gone on for a while. `total` is 0 where it is not known. */
export function showProgress(name: string, done: number, total: number): void {
  if (!process.stderr.isTTY || performance.now() < nextAt) return
  nextAt = performance.now() + EVERY_MS
  const share = total > 0 ? ` (${Math.floor((100 * done) / total)}%)` : ''
  // A line that wraps cannot be written over.
  const line = `${name}: ${Math.round(done / 1e6)} MB${share}`.slice(1 - (process.stderr.columns || 80))
  process.stderr.write(`\r\x1b[K${line}`)
  isShown = true
}
