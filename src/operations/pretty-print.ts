import { Purpose } from '../base/abi.js'
import { toChunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import { instruction } from '../engine/program.js'
import type { Job } from '../engine/reading.js'
import type { Tape } from '../engine/tape.js'
import { readLayout } from '../options/layout.js'
import { readCallOptions, readSettings } from '../options/settings.js'
import type { AsyncOptions, LayoutOptions, ReadOptions, XmlInput } from '../options/types.js'
import { dispatch } from '../reading/whole/dispatch.js'

const PROGRAM = /* @__PURE__ */ instruction(Purpose.format)
const builder = { read: (tape: Tape): string => tape.string() }

/** @internal */
export function formatJob(options: (ReadOptions & LayoutOptions) | undefined): Job {
  const settings = { ...readSettings(options), variables: [] }
  return { program: PROGRAM, settings, layout: readLayout(options, false, settings.namespaces) }
}

/** Indents `xml` without losing any of its content. A large input may run on a worker thread. */
export async function prettyPrint(xml: XmlInput, options?: AsyncOptions & LayoutOptions): Promise<string> {
  return dispatch(formatJob(options), toChunk(xml), readCallOptions(options), builder)
}

/** The synchronous form of `prettyPrint`. It runs on the calling thread. */
export function prettyPrintSync(xml: XmlInput, options?: ReadOptions & LayoutOptions): string {
  return builder.read(runJob(formatJob(options), toChunk(xml)))
}
