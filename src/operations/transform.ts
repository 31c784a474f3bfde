import { toChunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import { readSettings } from '../options/settings.js'
import type { AsyncOptions, ReadOptions, Source, XmlInput } from '../options/types.js'
import type { PreparedJob } from '../reading/whole/dispatch.js'
import { runOnSource } from '../reading/whole/run-on-source.js'
import { compileTemplate } from '../template/compile.js'
import type { Result, Template } from '../template/types.js'

/** @internal */
export function transformJob(template: Template, options: ReadOptions | undefined): PreparedJob<unknown> {
  const settings = readSettings(options)
  const compiled = compileTemplate(template, settings)
  return [{ program: compiled.program, settings }, compiled]
}

/** Extracts the values that `template` describes from `xml`. A large input may run on a worker thread. */
export function transform<const T extends Template>(
  xml: Source,
  template: T,
  options?: AsyncOptions,
): Promise<Result<T>>
export async function transform(xml: Source, template: Template, options?: AsyncOptions): Promise<unknown> {
  return runOnSource(xml, options, () => transformJob(template, options))
}

/** The synchronous form of `transform`. It runs on the calling thread. */
export function transformSync<const T extends Template>(xml: XmlInput, template: T, options?: ReadOptions): Result<T>
export function transformSync(xml: XmlInput, template: Template, options?: ReadOptions): unknown {
  const input = toChunk(xml)
  const [job, builder] = transformJob(template, options)
  return builder.read(runJob(job, input))
}
