const listeners = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>()

function listenersOf(signal: AbortSignal): Set<() => void> {
  const known = listeners.get(signal)
  if (known) return known
  const created = new Set<() => void>()
  listeners.set(signal, created)
  // All calls share one event listener, since Node warns when a signal has more than ten.
  signal.addEventListener('abort', () => {
    for (const listener of created) listener()
    created.clear()
  })
  return created
}

/** Returns a function that stops listening. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const all = listenersOf(signal).add(listener)
  return () => all.delete(listener)
}

/** Calls `close` on abort, or at once if `signal` is already aborted. Returns a function that stops listening. */
export function closeOnAbort(signal: AbortSignal | undefined, close: () => Promise<unknown>): (() => void) | undefined {
  // An error from `close` is ignored, because the caller reports the signal's reason instead.
  const listener = (): void => void close().catch(() => {})
  if (!signal?.aborted) return signal && onAbort(signal, listener)
  listener()
  return undefined
}

/** Settles as `promise` does, or rejects with the signal's reason and calls `stop`. */
export function untilAborted<T>(promise: Promise<T>, signal: AbortSignal, stop: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      reject(signal.reason)
      stop()
    }
    promise.then(resolve, reject).finally(onAbort(signal, abort))
    if (signal.aborted) abort()
  })
}
