import { integerOption } from '../options/checks.js'
import { checkOptions } from '../options/names.js'
import type { PoolOptions } from '../options/types.js'
import { MAX_THREADS, poolSettings } from '../pool/settings.js'
import { loadWorkers } from '../reading/load-workers.node.js'

/** Stops the worker threads once pending calls finish. Calling it is optional, and later calls start new ones. */
export async function destroy(): Promise<void> {
  await loadWorkers()?.closePool()
}

/** Sets the number of worker threads. Pending calls finish on their current workers. */
export function configure(options: PoolOptions): void {
  checkOptions(options)
  const threads =
    options.threads === undefined ? undefined : integerOption('threads', options.threads, 0, 0, MAX_THREADS)
  if (threads === poolSettings.threads) return
  poolSettings.threads = threads
  void destroy()
}
