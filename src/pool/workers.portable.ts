// A bundle or a browser cannot reach the pool's files, so every job runs on the calling thread.
import type { Workers } from './messages.js'

export const availableThreads = (): number => 0

export function startWorkers(_threads: number): Workers {
  throw new Error('this build has no workers')
}
