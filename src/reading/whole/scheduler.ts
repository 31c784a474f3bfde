// Measures jobs, and runs each where the policy says.

import { BoundedCache } from '../../base/bounded-cache.js'
import { type Chunk, copyShared } from '../../encodings/chunk.js'
import { engineModule } from '../../engine/engine.js'
import { growthOf, runJob } from '../../engine/job.js'
import type { Job } from '../../engine/reading.js'
import { Tape } from '../../engine/tape.js'
import { allocate, encodedCopy } from '../../pool/buffer-pool.js'
import { Cost } from '../../pool/cost.js'
import { currentPool } from '../../pool/current.js'
import { Arrivals, BRIEF_MS, type Call, Policy } from '../../pool/policy.js'
import type { Pool } from '../../pool/pool.js'
import { poolSettings, SMALL_INPUT } from '../../pool/settings.js'
import { Trial } from '../../pool/trial.js'
import { type CallTask, callResultIn, runCall } from './call-task.js'

/** A job that may take more steps than this needs a worker to be stoppable. */
const MAX_UNSTOPPABLE_STEPS = 2 ** 24
/** After a small job that was brief, this many are not even timed. */
const UNTIMED_JOBS = 63

const clock = { now: () => performance.now(), jobsMs: 0 }
let lastJob: Job | undefined

function copyOf(given: Job, input: Chunk): CallTask {
  // One object crosses once in a message, however many orders have it.
  const isSame =
    lastJob?.program === given.program && lastJob.settings === given.settings && !given.layout && !given.activeProbes
  const job = isSame ? (lastJob as Job) : given
  lastJob = job
  if (typeof input !== 'string') {
    const copy = allocate(input.length)
    copyShared(input, copy, 0)
    return { kind: 'whole', job, input: copy }
  }
  // Encoding would hide a lone surrogate, and bytes that start in these ways would pass for something else.
  if ((job.settings.strict && !input.isWellFormed()) || /^(\uFEFF|.{0,3}\0|BZh|PK)/s.test(input.slice(0, 4)))
    return { kind: 'whole', job, input }
  return { kind: 'whole', job: { ...job, settings: { ...job.settings, encoding: 'utf-8' } }, input: encodedCopy(input) }
}

/** What is known of the jobs that have one program, and one type of input. */
class Kind {
  readonly cost = new Cost()
  #growth: number | undefined
  readonly #trials: Trial[] = []

  /** Sizes within a factor of four share one. */
  trialFor(size: number): Trial {
    const sizeClass = Math.clz32(size) >> 1
    this.#trials[sizeClass] ??= new Trial(clock)
    return this.#trials[sizeClass]
  }

  isBoundedOn(job: Job, input: Chunk): boolean {
    this.#growth ??= growthOf(job.program)
    const maxNodes = 2 + input.length / '<a/>'.length
    return input.length * maxNodes ** this.#growth <= MAX_UNSTOPPABLE_STEPS && !mayHaveDoctype(input)
  }
}

/** Entities can make a small input large. */
function mayHaveDoctype(input: Chunk): boolean {
  const text = typeof input === 'string' ? input : Buffer.from(input.buffer, input.byteOffset, input.length)
  return text.includes('!D') || text.includes('!\0D')
}

const kinds = { text: new BoundedCache<Kind>(), bytes: new BoundedCache<Kind>() }
const policy = new Policy()
const arrivals = new Arrivals()

function kindOf({ program }: Job, input: Chunk): Kind {
  const known = typeof input === 'string' ? kinds.text : kinds.bytes
  return known.get(program) ?? known.add(program, new Kind())
}

async function runOnWorker(
  pool: Pool,
  job: Job,
  input: Chunk,
  kind: Kind,
  call: Call,
  signal?: AbortSignal,
): Promise<Tape> {
  const task = copyOf(job, input)
  const answer = callResultIn((await pool.run(task, call.ms, signal, call.mustBeStoppable)) ?? runCall(task))
  kind.cost.record(call.size, answer.ms)
  clock.jobsMs += answer.ms
  return Tape.from(answer.tape)
}

/** `read` makes the result from the tape. */
export function schedule<T>(
  job: Job,
  input: Chunk,
  signal: AbortSignal | undefined,
  read: (tape: Tape) => T | Promise<T>,
): T | Promise<T> {
  const pool = currentPool(engineModule)
  const size = input.length
  // An input that is too large is refused at once, without a copy.
  if (!pool || size > job.settings.maxBytes) {
    poolSettings.untimedJobs = UNTIMED_JOBS
    return read(runJob(job, input))
  }

  const kind = kindOf(job, input)
  const ms = kind.cost.predict(size)
  const mustBeStoppable = signal !== undefined && !kind.isBoundedOn(job, input)
  const trial = kind.trialFor(size)
  const call = { size, ms, arrival: arrivals.next(), mustBeStoppable, trial }
  trial.arrive(call.arrival === 'burst')
  if (policy.belongsOnWorker(call, pool))
    return runOnWorker(pool, job, input, kind, call, signal)
      .then(read)
      .finally(() => trial.ended(size))

  const start = performance.now()
  try {
    const tape = runJob(job, input)
    const elapsed = performance.now() - start
    kind.cost.record(size, elapsed)
    if (size < SMALL_INPUT && elapsed < BRIEF_MS) {
      poolSettings.untimedJobs = UNTIMED_JOBS
      trial.discount()
    }
    return read(tape)
  } finally {
    clock.jobsMs += performance.now() - start
    trial.ended(size)
  }
}
