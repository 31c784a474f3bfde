// Whether sharing jobs with the workers pays. It can only where they are most of what the calling thread does. There it
// is done, and the whole is timed. That sees what no estimate does: the copy, the message, building the result, the
// collector, and whatever else wants the cores.

/** Jobs are timed for this long at a time. A longer pause between them is no part of the work. */
const SPELL_MS = 40
/** Below this part of the calling thread's time, there is too little to gain for what the trips cost. */
const MIN_LOAD = 2 / 3
/** So many lost spells are put down to cold code, or to a pause. */
const LOSSES_FORGIVEN = 2
/** The way that has lost is tried again after up to this many spells. */
const MAX_SPELLS_BETWEEN = 32

export interface Clock {
  now(): number
  /** The time that the jobs of all templates have taken. */
  readonly jobsMs: number
}

const newSpell = (isShared: boolean) => ({ isShared, ms: 0, jobsMs: 0, bytes: 0, counts: true })

/** For the jobs of one template and about one size. */
export class Trial {
  /** Whether jobs are shared now. */
  isSharing = false
  /** The first runs cold code, and work that ends so soon is not worth a worker's start. */
  #spell = { ...newSpell(false), counts: false }
  #spellsThisWay = 0
  /** Bytes per millisecond in the last spell without sharing. */
  #rateAlone = 0
  /** That rate is soon taken again at first, while the code is still warming up. */
  #maxSharedSpells = 1
  /** The jobs' part of the time, lately. */
  #load: number | undefined
  /** How many more spells sharing has lately lost than won. Each doubles the wait for its next try. */
  #losses = 0
  #pending = 0
  #last = { now: -Infinity, jobsMs: 0 }

  constructor(private readonly clock: Clock) {}

  /** A job comes in. The calls of a burst are all made before their work is done, so no shared spell ends in one. */
  arrive(isInBurst: boolean): void {
    this.#tick(this.#pending > 0)
    const { isShared, ms, counts } = this.#spell
    if (isShared === this.isSharing && ms >= SPELL_MS && !(isShared && isInBurst)) {
      if (counts) this.isSharing = isShared ? this.#staysShared() : this.#becomesShared()
      this.#spell = newSpell(isShared)
    }
    // What is still on the workers would flatter a spell without them.
    if (this.isSharing !== isShared && (this.isSharing || this.#pending === 0)) {
      // Requests take a while to fill the workers' queues and to come out of them.
      this.#spell = { ...newSpell(this.isSharing), counts: isInBurst || !this.isSharing }
      this.#spellsThisWay = 0
    }
    this.#pending++
  }

  /** It has ended, here or on a worker. */
  ended(bytes: number): void {
    this.#tick(true)
    this.#spell.bytes += bytes
    this.#pending--
  }

  /** This spell tells nothing, as when a worker is starting or jobs go by unseen, and is done again. */
  discount(): void {
    this.#spell.counts = false
  }

  #tick(isAtWork: boolean): void {
    const [last, now, jobsMs] = [this.#last, this.clock.now(), this.clock.jobsMs]
    if (isAtWork || now - last.now < SPELL_MS) {
      this.#spell.ms += now - last.now
      this.#spell.jobsMs += jobsMs - last.jobsMs
    }
    this.#last = { now, jobsMs }
  }

  #becomesShared(): boolean {
    const { bytes, ms, jobsMs } = this.#spell
    this.#rateAlone = bytes / ms
    this.#load = ((this.#load ?? jobsMs / ms) + jobsMs / ms) / 2
    if (++this.#spellsThisWay < 2 ** (this.#losses - LOSSES_FORGIVEN) || this.#load < MIN_LOAD) return false
    this.#maxSharedSpells = Math.min(3 * this.#maxSharedSpells, MAX_SPELLS_BETWEEN)
    return true
  }

  #staysShared(): boolean {
    const hasLost = this.#spell.bytes / this.#spell.ms < this.#rateAlone
    const maxLosses = LOSSES_FORGIVEN + Math.log2(MAX_SPELLS_BETWEEN)
    this.#losses = hasLost ? Math.min(this.#losses + 1, maxLosses) : Math.max(this.#losses - 1, 0)
    return ++this.#spellsThisWay < this.#maxSharedSpells && !(hasLost && this.#losses > LOSSES_FORGIVEN)
  }
}
