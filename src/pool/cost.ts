/** What a kind of job has cost. It follows a quicker run at once and a slower one by steps, as that may be a pause. */
export class Cost {
  #msPerByte: number | undefined

  record(size: number, ms: number): void {
    const rate = ms / (size + 1)
    this.#msPerByte = Math.min(rate, 1.5 * (this.#msPerByte || Infinity))
  }

  /** `undefined` before the first run. */
  predict(size: number): number | undefined {
    return this.#msPerByte === undefined ? undefined : this.#msPerByte * (size + 1)
  }
}
