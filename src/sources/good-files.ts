// Narrows a list of files to those that no earlier pass has found an error in.
import { TemplateError } from '../base/errors.js'
import type { Files } from './files.js'
import type { Inputs } from './inputs.js'

/** The process has run out of these, whichever file it was opening. */
const OUT_OF_RESOURCES = /^(EMFILE|ENFILE|ENOMEM)$/

/** Whether an error that was met in a file is caused by that file, and not by the template or the machine. */
function isCausedByFile(error: unknown): boolean {
  // A `map` that throws on a value has the code of an invalid template, but also has a cause.
  if (error instanceof TemplateError) return error.code !== 'TEMPLATE_INVALID' || 'cause' in error
  const { code = '', cause } = Object(error)
  return !OUT_OF_RESOURCES.test(code) && !OUT_OF_RESOURCES.test(cause?.code) && cause?.name !== 'RuntimeError'
}

/** Presents the files at `indexes` as inputs of their own. */
function selection(files: Files, indexes: readonly number[], fail: Inputs['fail']): Inputs {
  const { shared, progress } = files
  return {
    names: indexes.map((index) => files.names[index]),
    open: (at) => files.open(indexes[at]),
    shared: {
      ...shared,
      workFrom: (at) => shared.workFrom(indexes[at] ?? files.names.length),
      pick: (places) => shared.pick(places.map((at) => indexes[at])),
    },
    progress: progress && {
      reach: (at) => progress.reach(indexes[at]),
      addBytes: (count) => progress.addBytes(count),
      addRecords: (count) => progress.addRecords(count),
    },
    addFileName: (error, name) => files.addFileName(error, name),
    fail,
  }
}

/** Output cannot be taken back, so bad files are found by trial passes, and left out of the pass that writes. */
export class GoodFiles {
  #indexes: readonly number[]

  /** `files` must be repeatable. Its `onError` gets each error that does not just make a file bad. */
  constructor(
    private readonly files: Files,
    private readonly onBadFile: Files['onError'],
  ) {
    this.#indexes = [...files.names.keys()]
  }

  /** The files that are left. An error in them is handled as it is in any other job. */
  get inputs(): Inputs {
    return selection(this.files, this.#indexes, (error, name) => this.files.fail(error, name))
  }

  /** Runs a pass over the files that are left, and drops those that fail. Returns whether none did. */
  async screen(pass: (inputs: Inputs) => Promise<unknown>): Promise<boolean> {
    const { files, onBadFile } = this
    const [{ onError }, bad] = [files, new Set<number>()]
    function fail(error: unknown, name: string, at: number): unknown {
      bad.add(at)
      files.onError = isCausedByFile(error) ? onBadFile : onError
      return files.fail(error, name)
    }
    try {
      await pass(selection(files, this.#indexes, fail))
    } finally {
      files.onError = onError
    }
    this.#indexes = this.#indexes.filter((_, at) => !bad.has(at))
    // An empty output would replace the last good one.
    if (this.#indexes.length === 0) throw new Error('every file is bad, so nothing is written')
    return bad.size === 0
  }

  /** Repeats `pass` until no file fails in it, so that no part of a bad file shapes its result. */
  async resultOf<T>(pass: (inputs: Inputs) => Promise<T>): Promise<T> {
    let result: T | undefined
    async function run(inputs: Inputs): Promise<void> {
      result = await pass(inputs)
    }
    while (!(await this.screen(run)));
    return result as T
  }
}
