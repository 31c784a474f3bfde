import { Instruction, Purpose } from '../base/abi.js'
import { describe } from '../base/errors.js'
import { isXmlName } from '../base/xml-name.js'
import { toChunk } from '../encodings/chunk.js'
import { runJob } from '../engine/job.js'
import { instruction, preamble } from '../engine/program.js'
import { COMPACT_BUILDER, ORDERED_BUILDER } from '../json/read.js'
import type { JsonObject, OrderedNode } from '../json/types.js'
import { booleanOption, listOption, textOption } from '../options/checks.js'
import { readSettings } from '../options/settings.js'
import type { AsyncOptions, JsonOptions, ReadOptions, Source, XmlInput } from '../options/types.js'
import type { PreparedJob } from '../reading/whole/dispatch.js'
import { runOnSource } from '../reading/whole/run-on-source.js'

type Ordered = { ordered: true }
type Compact = { ordered?: false | undefined }

function arrayInstruction(entry: unknown): string {
  const path = textOption('each of arrays', entry)
  const isStep = (step: string): boolean => step === '*' || isXmlName(step.replace(/^\*:/, ''))
  if (!path.replace(/^\//, '').split('/').every(isStep))
    throw new RangeError(`arrays must hold element names or paths such as "order/line", not ${describe(path)}`)
  return instruction(Instruction.arrayPath, path)
}

/** @internal */
export function jsonJob(options: (ReadOptions & JsonOptions) | undefined, alwaysTrims = false): PreparedJob<unknown> {
  const settings = readSettings(options)
  const ordered = booleanOption('ordered', options?.ordered, false)
  const arrays = listOption('arrays', options?.arrays).map(arrayInstruction).join('')
  const program =
    preamble(settings) +
    arrays +
    (alwaysTrims ? instruction(Instruction.alwaysTrim) : '') +
    instruction(ordered ? Purpose.orderedJson : Purpose.json)
  return [{ program, settings }, ordered ? ORDERED_BUILDER : COMPACT_BUILDER]
}

/** Converts a document to an object. Attributes go under `$`, text beside them under `_text`, repeats in arrays. */
export function toJson(xml: Source, options: AsyncOptions & JsonOptions & Ordered): Promise<OrderedNode[]>
export function toJson(xml: Source, options?: AsyncOptions & JsonOptions & Compact): Promise<JsonObject>
export function toJson(xml: Source, options?: AsyncOptions & JsonOptions): Promise<JsonObject | OrderedNode[]>
export async function toJson(xml: Source, options?: AsyncOptions & JsonOptions): Promise<unknown> {
  return runOnSource(xml, options, () => jsonJob(options))
}

/** The synchronous form of `toJson`. It runs on the calling thread. */
export function toJsonSync(xml: XmlInput, options: ReadOptions & JsonOptions & Ordered): OrderedNode[]
export function toJsonSync(xml: XmlInput, options?: ReadOptions & JsonOptions & Compact): JsonObject
export function toJsonSync(xml: XmlInput, options?: ReadOptions & JsonOptions): JsonObject | OrderedNode[]
export function toJsonSync(xml: XmlInput, options?: ReadOptions & JsonOptions): unknown {
  const [job, builder] = jsonJob(options)
  return builder.read(runJob(job, toChunk(xml)))
}
