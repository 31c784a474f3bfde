import { asChunk } from '../../encodings/chunk.js'
import { isGzip } from '../../encodings/detect.js'
import { readCallOptions } from '../../options/settings.js'
import type { AsyncOptions } from '../../options/types.js'
import { dispatch, type PreparedJob } from './dispatch.js'

let sourceModule: typeof import('./dispatch-source.js') | undefined

/** Runs the job that `prepare` makes on any source. A string or plain bytes go straight to the engine. */
export function runOnSource<T>(
  source: unknown,
  options: AsyncOptions | undefined,
  prepare: () => PreparedJob<T>,
): T | Promise<T> {
  const input = asChunk(source)
  if (input === undefined || (typeof input !== 'string' && isGzip(input))) {
    sourceModule ??= require('./dispatch-source.js') as typeof import('./dispatch-source.js')
    return sourceModule.dispatchSource(source, options, prepare)
  }
  const prepared = prepare()
  return dispatch(prepared[0], input, readCallOptions(options), prepared[1])
}
