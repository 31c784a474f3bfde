// The input documents of one job: either the caller's source or a list of files.
import { closeOnAbort } from '../base/abort.js'
import { isSignal } from '../options/checks.js'
import { OpenSource } from './source.js'

export interface Documents {
  readonly names: readonly string[]
  open(index: number): OpenSource
}

export interface Inputs extends Documents {
  readonly progress?: Progress | undefined
  readonly shared?: SharedFiles
  /** The encoding that the Content-Type of the caller's source names. */
  readonly charset?: string | undefined
  /** Prepares the inputs to be read more than once. A later pass fails if a file has changed. */
  makeRepeatable?(): Promise<void>
  /** Adds the name of the document to an error. */
  addFileName(error: unknown, name: string): void
  /** Called with the error of a document. The job continues with the next, unless this throws or rejects. */
  fail(error: unknown, name: string, index: number): unknown
}

/** Presents `inputs` for a pass before the job's own. It shows no progress, and gives its errors to `fail`. */
export function forEarlierPass(inputs: Inputs, fail: Inputs['fail']): Inputs {
  const { names, shared } = inputs
  return { names, ...(shared && { shared }), open: (index) => inputs.open(index), addFileName() {}, fail }
}

/** Files that any thread can open, any number of times. */
export interface SharedFiles {
  /** About how much work the files from `index` on are, in bytes of XML. */
  workFrom(index: number): number
  /** Selects the files at `indexes`. Their `list` can be sent to a worker. A pipe among them fails to open. */
  pick(indexes: readonly number[]): Documents & { readonly list: unknown }
  /** Yields the other files in the folders and zips that may be XML, until `budget` is spent. */
  skipped(budget: ReadBudget): AsyncIterable<SkippedDocument> | readonly SkippedDocument[]
}

/** Limits the extra reading that is done only to produce warnings. */
export interface ReadBudget {
  readonly isSpent: boolean
  /** Counts one more file, of which `bytes` are read. */
  spend(bytes: number): void
}

export interface SkippedDocument {
  /** The skipped file: the document itself, or a zip that contains it. */
  readonly file: string
  /** `folder`, "*" and one of `endings` make a pattern that reads the document. A nested zip has no endings. */
  readonly folder: string
  readonly endings: readonly string[]
  /** Opens the document. This works only until the next document is requested. */
  open(): OpenSource
}

export interface Progress {
  /** Called when the job reaches the document at `index`. */
  reach(index: number): void
  addBytes(count: number): void
  addRecords(count: number): void
}

/** The method that identifies a result of `files()`, even one from another copy of this package. */
export const LIST_FILES: unique symbol = Symbol.for('xmlsift.listFiles')

const listerOf = (source: unknown): (() => Promise<Inputs>) | undefined => Object(source)[LIST_FILES]

const ignore = (): void => {}

export const onlyInput = (source: OpenSource): Inputs => ({
  names: [''],
  charset: source.charset,
  open: () => source,
  addFileName: ignore,
  fail(error) {
    throw error
  },
})

/** Calls `use` with the documents of the caller's `source`, and closes the source afterwards. */
export function withInputs<T>(source: unknown, use: (inputs: Inputs) => Promise<T>): Promise<T> {
  const list = listerOf(source)
  if (list) return list().then(use)
  const open = new OpenSource(source)
  // An error from closing is ignored, so that it cannot hide the outcome of `use`.
  return use(onlyInput(open)).finally(() => open.close().catch(ignore))
}

/** Like `withInputs`, for a generator. It closes `source` on every exit, even on abort or before the first step. */
export function fromInputs<T>(
  source: unknown,
  signal: unknown,
  generate: (inputs: Inputs) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const list = listerOf(source)
  const open = new OpenSource(list ? '' : source)
  async function* run(): AsyncGenerator<T, void> {
    // An invalid `signal` is ignored here, and rejected with the other options at the first step.
    const stopListening = closeOnAbort(isSignal(signal) ? signal : undefined, () => open.close())
    try {
      // The generator is advanced to this yield at once, because one that has not started skips its `finally`.
      yield undefined as T
      yield* generate(list ? await list() : onlyInput(open))
    } catch (error) {
      // An error from closing must not hide the original error.
      await open.close().catch(ignore)
      throw error
    } finally {
      stopListening?.()
      await open.close()
    }
  }
  const generator = run()
  void generator.next()
  return generator
}
