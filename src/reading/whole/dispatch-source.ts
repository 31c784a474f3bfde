// Runs a call whose input has to be read or unpacked first. This module is loaded by the first such call.
import { readCallOptions, withCharset } from '../../options/settings.js'
import type { AsyncOptions } from '../../options/types.js'
import { readSource } from '../../sources/read-source.js'
import { dispatch, type PreparedJob } from './dispatch.js'

export async function dispatchSource<T>(
  source: unknown,
  options: AsyncOptions | undefined,
  prepare: () => PreparedJob<T>,
): Promise<T> {
  const { job, builder, content, charset, signal, worker } = await readSource(source, () => {
    const [job, builder] = prepare()
    return { job, builder, settings: job.settings, ...readCallOptions(options) }
  })
  return dispatch({ ...job, settings: withCharset(job.settings, charset) }, content, { signal, worker }, builder)
}
