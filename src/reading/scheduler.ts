// Measures jobs, and runs each where the policy says.

import { BoundedCache } from '../base/bounded-cache.js'
import { type Chunk, copyShared } from '../encodings/chunk.js'
import { growthOf, runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import { Tape } from '../engine/tape.js'
import { Cost } from '../pool/cost.js'
import { currentPool } from '../pool/current.js'
import { allocate, recycle } from '../pool/handover.js'
import { Arrivals, Policy } from '../pool/policy.js'
import { poolSettings, SMALL_INPUT } from '../pool/settings.js'
import { TASKS, type WholeAnswer, type WholeOrder } from './whole-task.js'

/** A job that may take more steps than this needs a worker to be stoppable. */
const MOST_UNSTOPPABLE_STEPS = 2 ** 24
/** After a small job that was not worth a hop, this many are not even timed. */
const UNTIMED_JOBS = 63
/** The hop is measured again after this many uses, since it is slow until its code is warm. */
const HOP_USES = 256

let lastJob: Job | undefined

function copyOf(given: Job, input: Chunk): WholeOrder {
  // One object crosses once in a message, however many orders have it.
  const isSame =
    lastJob?.program === given.program && lastJob.settings === given.settings && !given.layout && !given.watching
  const job = isSame ? (lastJob as Job) : given
  lastJob = job
  if (typeof input !== 'string') {
    const copy = allocate(input.length)
    copyShared(input, copy, 0)
    return { task: 'whole', job, input: copy }
  }
  // Encoding would hide a lone surrogate, and bytes that start in these ways would pass for something else.
  if ((job.settings.strict && !input.isWellFormed()) || /^(\uFEFF|.{0,3}\0|BZh|PK)/s.test(input.slice(0, 4)))
    return { task: 'whole', job, input }
  const bytes = allocate(Buffer.byteLength(input))
  bytes.write(input)
  return { task: 'whole', job: { ...job, settings: { ...job.settings, encoding: 'utf-8' } }, input: bytes }
}

/**
 * What a trip to a worker and back would cost, found with no worker. A rehearsal runs from one warm cache, and the
 * real thing across two, with a thread to wake: hence the margin.
 */
function rehearseHop(job: Job, input: Chunk): number {
  const margin = 4
  const answer: WholeAnswer = {
    ms: 0,
    tape: { words: new Int32Array(64), numbers: new Float64Array(8), ascii: [''], wide: '', records: 0, sightings: '' },
  }
  let best = Infinity
  for (let round = 0; round < 3; round++) {
    const start = performance.now()
    const order = copyOf(job, input)
    globalThis.structuredClone?.(order)
    globalThis.structuredClone?.(answer)
    recycle(order.input)
    best = Math.min(best, performance.now() - start)
  }
  return margin * best
}

/** What is known of the jobs that have one program, and one type of input. */
class Kind {
  readonly cost = new Cost()
  #growth: number | undefined
  #hop = { size: 0, ms: 0, usesLeft: 0 }

  hopMs(job: Job, input: Chunk): number {
    const { size } = this.#hop
    if (this.#hop.usesLeft-- <= 0 || input.length > 4 * size || 4 * input.length < size)
      this.#hop = { size: input.length, ms: rehearseHop(job, input), usesLeft: HOP_USES }
    return this.#hop.ms
  }

  isBoundedOn(job: Job, input: Chunk): boolean {
    this.#growth ??= growthOf(job.program)
    const mostNodes = 2 + input.length / '<a/>'.length
    return input.length * mostNodes ** this.#growth <= MOST_UNSTOPPABLE_STEPS && !mayHaveDoctype(input)
  }
}

/** Entities can make a small input large. */
function mayHaveDoctype(input: Chunk): boolean {
  const text = typeof input === 'string' ? input : Buffer.from(input.buffer, input.byteOffset, input.length)
  return text.includes('!D') || text.includes('!\0D')
}

const kinds = { text: new BoundedCache<Kind>(), bytes: new BoundedCache<Kind>() }
const policy = new Policy(() => performance.now())
const arrivals = new Arrivals(() => policy.turn())

function kindOf({ program }: Job, input: Chunk): Kind {
  const known = typeof input === 'string' ? kinds.text : kinds.bytes
  return known.get(program) ?? known.add(program, new Kind())
}

export function schedule(job: Job, input: Chunk, signal: AbortSignal | undefined): Tape | Promise<Tape> {
  const pool = currentPool(TASKS)
  const size = input.length
  // An input that is too large is refused at once, without a copy.
  if (!pool || size > job.settings.maxBytes) {
    poolSettings.untimedJobs = UNTIMED_JOBS
    return runJob(job, input)
  }

  const kind = kindOf(job, input)
  const ms = kind.cost.predict(size)
  const mustBeStoppable = signal !== undefined && !kind.isBoundedOn(job, input)
  const hopMs = (): number => kind.hopMs(job, input)
  if (policy.belongsOnWorker({ size, ms, arrival: arrivals.next(), mustBeStoppable, hopMs }, pool))
    return pool.run(copyOf(job, input), { ms, signal, mustBeStoppable }).then((outcome) => {
      const answer = outcome as WholeAnswer
      kind.cost.record(size, answer.ms)
      return Tape.from(answer.tape)
    })

  const start = performance.now()
  const tape = runJob(job, input)
  const elapsed = performance.now() - start
  kind.cost.record(size, elapsed)
  if (size < SMALL_INPUT && elapsed <= hopMs()) poolSettings.untimedJobs = UNTIMED_JOBS
  return tape
}
