import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

// One call at a time: concurrent calls hang camaro.
async function msPerCall(call, ms) {
  const start = performance.now()
  let calls = 0
  do {
    await call()
    calls++
  } while (performance.now() - start < ms)
  return (performance.now() - start) / calls
}

/** Medians over rounds in which each side takes its turn, since a machine's speed drifts. */
export async function compare(sides, measure, rounds) {
  const times = []
  for (let round = 0; round < rounds; round++) {
    const row = []
    for (const side of sides) row.push(await measure(side))
    times.push(row)
  }
  return {
    ms: median(times.map(([ours]) => ours)),
    ratios: sides.slice(1).map((_, index) => median(times.map((row) => row[index + 1] / row[0]))),
  }
}

/** Our time per call, and how many times longer each of `others` takes. */
export async function race(ours, others, rounds = 11) {
  for (const call of [ours, ...others]) await msPerCall(call, 300)
  return compare([ours, ...others], (call) => msPerCall(call, 50), rounds)
}

/** Runs a script in a new process, from the project's root, and returns the number that it prints. */
export function inNewProcess(...args) {
  return Number(execFileSync(process.execPath, args, { cwd: fileURLToPath(new URL('..', import.meta.url)) }))
}
