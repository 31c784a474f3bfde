import { OpenSource } from '../sources/source.js'

/** Runs a generator on `source`, and closes that on every way out, also before the first step. */
export function closing<T>(source: unknown, generate: (open: OpenSource) => AsyncIterable<T>): AsyncGenerator<T, void> {
  const open = new OpenSource(source)
  async function* run(): AsyncGenerator<T, void> {
    try {
      // A generator that has not started would skip its `finally`.
      yield undefined as T
      yield* generate(open)
    } catch (error) {
      // The first error is the one to tell.
      await open.close().catch(() => {})
      throw error
    } finally {
      await open.close()
    }
  }
  const generator = run()
  void generator.next()
  return generator
}
