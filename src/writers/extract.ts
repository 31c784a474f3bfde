// Copies records into new XML documents, wrapped in the tags of their ancestors.

import { ExtractEvent, Instruction } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import type { Tape } from '../engine/tape.js'
import { runPipeline, withProbes } from '../reading/pipeline.js'
import { type RecordJob, recordHandler } from '../reading/stream/records.js'

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

/** A piece of text, and the zero-based number of the output document that it belongs to. */
export type Extract = readonly [document: number, text: string]

const endTagOf = (tag: string): string => `</${/[^ <>]+/.exec(tag)?.[0]}>\n`

/** Tracks the open elements of the input, and writes the tags of those that contain a record. */
class Documents {
  readonly #open: string[] = []
  /** How many of the open elements have their start tag in the current output document. */
  #written = 0
  #number = 0
  #records = 0
  #text = ''
  #done: Extract[] = []

  constructor(private readonly maxRecords: number) {}

  read(tape: Tape): Extract[] {
    while (tape.wordsLeft > 0) {
      const event = tape.word()
      if (event === ExtractEvent.record) this.#add(tape.string())
      else if (event === ExtractEvent.close) this.#closeFrom(tape.word())
      else this.#open[tape.word() - 1] = tape.string()
    }
    return this.#take()
  }

  #take(): Extract[] {
    if (this.#text) this.#done.push([this.#number, this.#text])
    this.#text = ''
    return this.#done.splice(0)
  }

  #closeFrom(depth: number): void {
    this.#endTagsTo(depth - 1)
    this.#open.length = Math.min(this.#open.length, depth - 1)
  }

  #endTagsTo(depth: number): void {
    while (this.#written > depth) this.#text += endTagOf(this.#open[--this.#written])
  }

  #add(record: string): void {
    const hasNewRoot = this.#records > 0 && this.#written === 0
    if (hasNewRoot && this.maxRecords === Infinity)
      throw new Error('the records have more than one root element, which no document can; maxRecords writes several')
    if (hasNewRoot || this.#records === this.maxRecords) {
      this.#endTagsTo(0)
      this.#done.push([this.#number++, this.#text])
      ;[this.#text, this.#records] = ['', 0]
    }
    if (this.#records++ === 0) this.#text += DECLARATION
    while (this.#written < this.#open.length) this.#text += `${this.#open[this.#written++]}\n`
    this.#text += `${record}\n`
  }
}

/** Yields nothing if no record matches. The job's template must be `[path, 'outer-xml()']`. */
export function extract(job: RecordJob, maxRecords = Infinity): AsyncGenerator<Extract> {
  const own = withProbes({ program: job.template.program, settings: job.settings }, job.observer)
  const handler = recordHandler({ job: { ...own, program: instruction(Instruction.extract) + own.program } })
  const documents = new Documents(maxRecords)
  return runPipeline(job, handler, async function* (batches) {
    for await (const { tape } of batches) yield* documents.read(tape)
  })
}
