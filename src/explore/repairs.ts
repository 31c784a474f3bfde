// Adds up what `recover` has repaired in the documents of a job.
import { HitKey } from '../base/abi.js'
import { withoutControls } from '../base/printable.js'
import type { DocumentObserver } from '../reading/pipeline.js'
import type { Inputs } from '../sources/inputs.js'
import type { Finding } from './types.js'

export class Repairs implements DocumentObserver {
  finding: Finding | undefined
  #count = 0
  #documents = 0
  #first: { readonly index: number; readonly description: string } | undefined
  #hit: string | undefined

  see(probeHits: string): void {
    // The hit comes with a document's last batch. One that is still here belongs to a document that failed.
    this.#hit = undefined
    const fields = probeHits.split('\0')
    for (let at = 0; at + 1 < fields.length; at += 2) if (fields[at] === HitKey.repairs) this.#hit = fields[at + 1]
  }

  end(index: number): void {
    if (this.#hit === undefined) return
    const space = this.#hit.indexOf(' ')
    this.#count += Number(this.#hit.slice(0, space))
    this.#documents++
    this.#first ??= { index, description: this.#hit.slice(space + 1) }
    this.#hit = undefined
  }

  async finish({ names }: Inputs): Promise<void> {
    if (!this.#first) return
    const { index, description } = this.#first
    const files = this.#documents > 1 ? ` in ${this.#documents.toLocaleString('en')} files` : ''
    const count = this.#count > 1 ? `${this.#count.toLocaleString('en')} repairs${files}, the first` : '1 repair'
    const file = names.length > 1 ? ` in ${names[index]}` : ''
    this.finding = { code: 'REPAIRED', path: '', message: withoutControls(`made ${count}${file} ${description}`) }
  }
}
