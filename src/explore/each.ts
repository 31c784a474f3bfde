// Infers a template for the records at a path, from everything that they contain.

import { Instruction } from '../base/abi.js'
import { numbered } from '../base/numbered.js'
import { isPlainObject } from '../base/values.js'
import { instruction } from '../engine/program.js'
import type { Settings } from '../options/settings.js'
import { runPipeline } from '../reading/pipeline.js'
import { recordHandler } from '../reading/stream/records.js'
import type { Inputs } from '../sources/inputs.js'
import { compileForRecords } from '../template/compile.js'
import type { Template } from '../template/types.js'
import { inferTemplate, objectFor } from './infer.js'
import { nestedRecords } from './nested-records.js'
import { detailFor, type Outline, Outlines } from './outline.js'
import { schemaMismatches } from './schema-mismatches.js'
import type { Typing, Warning } from './typing.js'

/** The first child of the result is the merged outline of all records. The others list the distinct record names. */
export async function outlineOfRecords(
  inputs: Inputs,
  path: string,
  settings: Settings,
  typing: Typing = 'text',
): Promise<Outline> {
  // The expression is never evaluated. It only decides what the engine keeps, and a schema needs the ancestors too.
  const kept = typeof typing === 'string' ? 'outer-xml()' : 'concat(outer-xml(), count(ancestor::*/@*))'
  const program =
    instruction(Instruction.surveyRecords) + detailFor(typing) + compileForRecords([path, kept], settings).program
  const outlines = new Outlines(typing)
  for await (const { tape } of runPipeline(
    { inputs },
    recordHandler({ job: { program, settings } }),
    (batches) => batches,
  ))
    outlines.add(tape)
  return outlines.all[0]
}

/** Returns `undefined` if no record matches. `onFinding` hears of nested records, and of a schema that does not fit. */
export async function eachTemplate(
  inputs: Inputs,
  path: string,
  settings: Settings,
  typing: Typing,
  onFinding?: (finding: Warning) => void,
): Promise<Template | undefined> {
  const [record, ...names] = (await outlineOfRecords(inputs, path, settings, typing)).children
  if (record?.isNested) onFinding?.(nestedRecords(path, settings))
  if (record) for (const warning of schemaMismatches([record], typing)) onFinding?.(warning)
  const inference = { typing, namespaces: settings.namespaces }
  if (names.length < 2) return record && [path, inferTemplate(record, inference)]
  return [
    path,
    { '#name': settings.namespaces === 'ignore' ? 'local-name()' : 'name()', ...objectFor(record, inference) },
  ]
}

/** Numbers each key that would repeat a CSV column name, as `<a.b>` and `<a><b>` would. */
export function withDistinctColumns(template: Template, listsAsJson: boolean): Template {
  const taken = new Set<string>()
  const isOpened = (value: unknown): boolean =>
    isPlainObject(value) || (!listsAsJson && Array.isArray(value) && isPlainObject(value[1]))
  function distinct(value: unknown, above: string): unknown {
    if (Array.isArray(value)) return isPlainObject(value[1]) ? [value[0], distinct(value[1], above)] : value
    const entries = Object.entries(value as object).map(([key, inner]) => {
      if (isOpened(inner)) return [key, distinct(inner, `${above}${key}.`)]
      const isTaken = (name: string): boolean => taken.has(above + name) || Object.hasOwn(value as object, name)
      const free = taken.has(above + key) ? numbered(key, isTaken) : key
      taken.add(above + free)
      return [free, inner]
    })
    return Object.fromEntries(entries)
  }
  return distinct(template, '') as Template
}
