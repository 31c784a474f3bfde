// How many cores the process may use. Node 20 counts those of the machine, whatever a container's quota is.
import { loadFs, unmocked } from '../base/unmocked.node.js'

type Read = (path: string) => string

function readIfThere(path: string): string {
  try {
    return String(unmocked(() => loadFs().readFileSync(path, 'utf8')))
  } catch {
    return ''
  }
}

/** The lowest quota of the process's control group and those above it, in cores. */
export function quotaOf(read: Read): number {
  let quota = Infinity
  for (const [, controllers, group] of read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)/gm)) {
    const isVersion2 = controllers === ''
    if (!isVersion2 && !controllers.split(',').includes('cpu')) continue
    // A container may see its own group as the top one, under whatever name.
    for (const names = group.split('/'); names.length > 0; names.pop()) {
      const folder = `/sys/fs/cgroup${isVersion2 ? '' : '/cpu'}${names.join('/')}`
      const [time, period] = isVersion2
        ? read(`${folder}/cpu.max`).split(' ')
        : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)]
      const cores = Number(time) / Number(period)
      if (cores > 0) quota = Math.min(quota, cores)
    }
  }
  return quota
}

export function usableCores(): number {
  const cores = (require('node:os') as typeof import('node:os')).availableParallelism()
  // Deno would prompt for permission to read these files.
  const quota = process.platform === 'linux' && !('Deno' in globalThis) ? quotaOf(readIfThere) : Infinity
  return Math.min(cores, Math.ceil(quota))
}
