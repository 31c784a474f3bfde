// The one pool of a process.

import { isBundled } from '../base/bundled.node.js'
import { environmentVariable } from '../base/environment.js'
import { describe } from '../base/errors.js'
import { usableCores } from './cores.js'
import { Pool } from './pool.js'
import { MAX_THREADS, poolSettings } from './settings.js'
import { startThread } from './thread.js'

/** It is `undefined` until it is needed, and `null` if there are to be no workers. */
let current: Pool | null | undefined
let closing: Promise<unknown> | undefined
let cannotStart = false

function giveUp(error: unknown): void {
  const { code, name, message } = Object(error) as { code?: string; name?: string; message?: string }
  const isForbidden = code === 'ERR_ACCESS_DENIED' || name === 'NotCapable' || name === 'PermissionDenied'
  if (!cannotStart && !isForbidden)
    process.emitWarning(
      `xmlsift cannot start its workers (${(message ?? String(error)).split('\n')[0]}), so jobs run on the calling thread; ` +
        'XMLSIFT_THREADS=0 says that this is meant',
      { code: 'XMLSIFT_NO_WORKERS' },
    )
  cannotStart = true
}

function openPool(shared: () => unknown): Pool | null {
  const cores = usableCores()
  const threads = Math.min(poolSettings.threads ?? defaultThreads(environmentVariable, cores), MAX_THREADS)
  return threads > 0
    ? new Pool(threads, cores, (finished) => startThread({ shared: shared(), finished }), giveUp)
    : null
}

/** `shared` makes what each worker is given at its start. No thread starts until there is work. */
export function currentPool(shared: () => unknown): Pool | null {
  if (current === undefined) current = isBundled() ? null : openPool(shared)
  return cannotStart ? null : current
}

/** Ends the workers once pending calls have finished. */
export async function closePool(): Promise<void> {
  if (current) closing = Promise.allSettled([closing, current.close()]).then(() => {})
  current = undefined
  await closing
}

/** AWS Lambda gives a function one full core for this much memory, whatever the OS reports. */
const LAMBDA_MEGABYTES_PER_CORE = 1769

export function defaultThreads(variable: (name: string) => string | undefined, cores: number): number {
  const asked = variable('XMLSIFT_THREADS')?.trim()
  if (asked && /^\d+$/.test(asked)) return Number(asked)
  // Only some calls need the pool, so an error here would reject a call at random.
  if (asked)
    process.emitWarning(`XMLSIFT_THREADS must be a whole number, not ${describe(asked)}, so it is ignored`, {
      code: 'XMLSIFT_BAD_THREADS',
    })
  const megabytes = Number(variable('AWS_LAMBDA_FUNCTION_MEMORY_SIZE'))
  if (!(megabytes > 0)) return cores
  const paidCores = Math.min(cores, Math.round(megabytes / LAMBDA_MEGABYTES_PER_CORE))
  return paidCores > 1 ? paidCores : 0
}
