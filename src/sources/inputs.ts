// The documents of one job: the caller's source, or many files.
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
  /** Lets them be read more than once, and makes sure that they are the same each time. */
  makeRepeatable?(): Promise<void>
  /** Gives an error the name of its document. */
  addFileName(error: unknown, name: string): void
  /** Is told the fault of a document. The job goes on with the next, unless this throws or rejects. */
  fail(error: unknown, name: string): unknown
}

/** Files that any thread can open, any number of times. */
export interface SharedFiles {
  /** About how much work the files from `index` on are, in bytes of XML. */
  workFrom(index: number): number
  /** Those at `indexes`, with a `list` that can cross to a worker. A pipe among them fails to open. */
  pick(indexes: readonly number[]): Documents & { readonly list: unknown }
  /** What the folders and zips hold besides these files, as far as it may be XML and `budget` allows. */
  skipped(budget: ReadBudget): AsyncIterable<SkippedDocument> | readonly SkippedDocument[]
}

/** Bounds the reading that is done only to look for findings. */
export interface ReadBudget {
  readonly isSpent: boolean
  /** Counts one more file, of which `bytes` are read. */
  spend(bytes: number): void
}

export interface SkippedDocument {
  /** The file that was passed over: the document itself, or a zip that has it. */
  readonly file: string
  /** The start of a pattern that reads it, and the endings that follow "*". A zip in a zip has no endings. */
  readonly folder: string
  readonly endings: readonly string[]
  /** It can be opened only until the next document is asked for. */
  open(): OpenSource
}

export interface Progress {
  /** The document at `index` is the next. */
  reach(index: number): void
  addBytes(count: number): void
  addRecords(count: number): void
}

/** The method by which what `files()` gives is known, even to another copy of this package. */
export const LIST_FILES: unique symbol = Symbol.for('xmlsift.listFiles')

const listerOf = (source: unknown): (() => Promise<Inputs>) | undefined => Object(source)[LIST_FILES]

const ignore = (): void => {}

export const onlyInput = (source: OpenSource): Inputs => ({
  names: [''],
  open: () => source,
  addFileName: ignore,
  fail(error) {
    throw error
  },
})

/** Gives `use` the documents of the caller's `source`, and closes that afterwards. */
export function withInputs<T>(source: unknown, use: (inputs: Inputs) => Promise<T>): Promise<T> {
  const list = listerOf(source)
  if (list) return list().then(use)
  const open = new OpenSource(source)
  // What became of the work is the thing to tell.
  return use(onlyInput(open)).finally(() => open.close().catch(ignore))
}

/** The same for a generator. It closes `source` on every way out, also before the first step, and at an abort. */
export function fromInputs<T>(
  source: unknown,
  signal: unknown,
  generate: (inputs: Inputs) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const list = listerOf(source)
  const open = new OpenSource(list ? '' : source)
  async function* run(): AsyncGenerator<T, void> {
    // A `signal` that is none is refused with the other options, at the first step.
    const stopListening = closeOnAbort(isSignal(signal) ? signal : undefined, () => open.close())
    try {
      // A generator that has not started would skip its `finally`.
      yield undefined as T
      yield* generate(list ? await list() : onlyInput(open))
    } catch (error) {
      // The first error is the one to tell.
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
