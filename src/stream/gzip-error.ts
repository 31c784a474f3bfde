import type { Problem } from '../encodings/chunk.js'

/** The source is gzipped and damaged. The reader of the stream adds the place. */
export class GzipError extends Error {
  constructor(cause: unknown) {
    super(`the gzip data is damaged (${(cause as Error | undefined)?.message})`)
  }

  get problem(): Problem {
    return { cause: this.message, mend: 'the file may be truncated' }
  }
}
