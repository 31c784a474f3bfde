// Whether sharing jobs with the workers pays, found by doing both and timing the whole. That sees what no estimate does:
// the copy, the message, building the result, the collector, and whatever else wants the cores.

/** How long each way is tried at a time. */
const SPELL_MS = 40
/** The way that has lost is tried again after up to this many spells. */
const MOST_SPELLS_BETWEEN = 48
/** Sharing looks better than it is, since a shared spell takes in waiting requests and leaves their replies to the next. */
const LEAST_GAIN = 1.1
/** A longer pause between calls is no part of the work. */
const LULL_MS = 10

/** For the jobs of one template and about one size, while they keep others waiting. */
export class Trial {
  /** Whether jobs are shared now. */
  isSharing = false
  #pays = false
  /** The logarithm of how many times as fast sharing has been lately. */
  #gain: number | undefined
  /** The first runs cold code. */
  #spell = { isShared: false, ms: 0, bytes: 0, counts: false }
  /** Bytes per millisecond in the last spell of the better way. */
  #usualRate = 0
  #spellsBetween = 1
  #spellsLeft = 1
  #pending = 0
  #clock = -Infinity

  constructor(private readonly now: () => number) {}

  /** A job comes in. The calls of a burst are all made before their work is done, so no shared spell ends in one. */
  arrive(bytes: number, isInBurst: boolean): void {
    this.#tick(this.#pending > 0)
    const spell = this.#spell
    const isLongEnough = spell.ms >= SPELL_MS && !(spell.isShared && isInBurst)
    const isLast = this.#spellsLeft <= 1 && spell.counts
    // What is still on the workers is work of this spell, so the next one waits for it.
    if (isLongEnough && spell.isShared && isLast) this.isSharing = false
    if (isLongEnough && (this.#pending === 0 || this.isSharing)) {
      if (spell.counts) this.#judgeSpell()
      this.#spell = { isShared: this.isSharing, ms: 0, bytes: 0, counts: true }
    }
    this.#spell.bytes += bytes
  }

  sent(): void {
    this.#pending++
  }

  /** A job has ended, here or on a worker. */
  ended(wasSent: boolean): void {
    this.#tick(true)
    this.#pending -= Number(wasSent)
  }

  /** This spell tells nothing, as when a worker is starting, and is done again. */
  discount(): void {
    this.#spell.counts = false
  }

  #tick(isAtWork: boolean): void {
    const now = this.now()
    if (isAtWork || now - this.#clock < LULL_MS) this.#spell.ms += now - this.#clock
    this.#clock = now
  }

  #judgeSpell(): void {
    const { isShared, bytes, ms } = this.#spell
    if (isShared === this.#pays) {
      this.#usualRate = bytes / ms
      this.#spellsLeft--
    } else {
      const gain = Math.max(-1, Math.min(Math.log(bytes / ms / this.#usualRate), 1)) * (isShared ? 1 : -1)
      this.#gain = ((this.#gain ?? gain) + gain) / 2
      const pays = this.#gain > Math.log(LEAST_GAIN)
      this.#spellsBetween = pays === this.#pays ? Math.min(3 * this.#spellsBetween, MOST_SPELLS_BETWEEN) : 2
      this.#spellsLeft = this.#spellsBetween
      this.#pays = pays
    }
    this.isSharing = this.#spellsLeft > 0 ? this.#pays : !this.#pays
    if (this.#spellsLeft <= 0) this.#spellsLeft = 1
  }
}
