import { Purpose } from '../base/abi.js'
import { toChunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import { instruction } from '../engine/program.js'
import type { Job } from '../engine/reading.js'
import type { Tape } from '../engine/tape.js'
import { readLayout } from '../options/layout.js'
import { readSettings } from '../options/settings.js'
import type { AsyncOptions, LayoutOptions, ReadOptions, Source, XmlInput } from '../options/types.js'
import type { PreparedJob } from '../reading/whole/dispatch.js'
import { runOnSource } from '../reading/whole/run-on-source.js'

const PROGRAM = /* @__PURE__ */ instruction(Purpose.format)
const builder = { read: (tape: Tape): string => tape.string() }

/** @internal */
export function formatJob(options: (ReadOptions & LayoutOptions) | undefined): Job {
  const settings = { ...readSettings(options), variables: [] }
  return { program: PROGRAM, settings, layout: readLayout(options, false, settings.namespaces) }
}

/** @internal */
export const prettyPrintJob = (options: (ReadOptions & LayoutOptions) | undefined): PreparedJob<string> => [
  formatJob(options),
  builder,
]

/** Indents `xml` without losing any of its content. A large input may run on a worker thread. */
export async function prettyPrint(xml: Source, options?: AsyncOptions & LayoutOptions): Promise<string> {
  return runOnSource(xml, options, () => prettyPrintJob(options))
}

/** The synchronous form of `prettyPrint`. It runs on the calling thread. */
export function prettyPrintSync(xml: XmlInput, options?: ReadOptions & LayoutOptions): string {
  return builder.read(runJob(formatJob(options), toChunk(xml)))
}
