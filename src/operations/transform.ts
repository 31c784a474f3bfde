import { toChunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import { readCallOptions, readSettings } from '../options/settings.js'
import type { AsyncOptions, ReadOptions, XmlInput } from '../options/types.js'
import { dispatch } from '../reading/whole/dispatch.js'
import { compileTemplate } from '../template/compile.js'
import type { Result, Template } from '../template/types.js'

/** Extracts the values that `template` describes from `xml`. A large input may run on a worker thread. */
export function transform<const T extends Template>(
  xml: XmlInput,
  template: T,
  options?: AsyncOptions,
): Promise<Result<T>>
export async function transform(xml: XmlInput, template: Template, options?: AsyncOptions): Promise<unknown> {
  const input = toChunk(xml)
  const settings = readSettings(options)
  const compiled = compileTemplate(template, settings)
  return dispatch({ program: compiled.program, settings }, input, readCallOptions(options), compiled)
}

/** The synchronous form of `transform`. It runs on the calling thread. */
export function transformSync<const T extends Template>(xml: XmlInput, template: T, options?: ReadOptions): Result<T>
export function transformSync(xml: XmlInput, template: Template, options?: ReadOptions): unknown {
  const input = toChunk(xml)
  const settings = readSettings(options)
  const compiled = compileTemplate(template, settings)
  return compiled.read(runJob({ program: compiled.program, settings }, input))
}
