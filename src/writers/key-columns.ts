// Implements `lists: 'columns'`: a first pass over the input finds the keys that become columns.

import { templateError } from '../base/errors.js'
import { isPlainObject } from '../base/values.js'
import { asChunk } from '../encodings/chunk.js'
import { type RecordJob, readRecords } from '../reading/stream/records.js'
import { isBlob } from '../sources/http.js'
import { forEarlierPass, type Inputs } from '../sources/inputs.js'
import { OpenSource } from '../sources/source.js'
import { compileForRecords, type RecordTemplate } from '../template/compile.js'
import { keyStep, pathOf, type Shape } from '../template/shape.js'

const MAX_KEYS = 2000

interface KeyedShape {
  readonly shape: Shape
  readonly steps: string
  /** A template that selects only the keys, as nested lists. */
  readonly template: unknown
  readonly keys: Set<string>
}

function isScalar(shape: Shape): boolean {
  if (shape.kind === 'field') return shape.options.map !== undefined || isScalar(shape.item)
  return shape.kind === 'first' ? isScalar(shape.item) : shape.kind === 'expression' || shape.kind === 'constant'
}

/** Finds each `keyed` in `shape` whose values are scalars. */
function keyedIn(shape: Shape, steps: string): KeyedShape[] {
  const within = (inner: Shape, step: string, around: (template: unknown) => unknown): KeyedShape[] =>
    keyedIn(inner, steps + step).map((pairs) => ({ ...pairs, template: around(pairs.template) }))
  if (shape.kind === 'object')
    return shape.values.flatMap((value, at) => keyedIn(value, steps + keyStep(shape.keys[at])))
  if (shape.kind === 'keyed' && isScalar(shape.item))
    return [{ shape, steps, template: [shape.path, `string(${shape.second})`], keys: new Set() }]
  if (shape.kind === 'keyed' || shape.kind === 'list') return within(shape.item, '[]', (item) => [shape.path, item])
  if (shape.kind === 'first') return within(shape.item, '', (item) => ['#first', shape.path, item])
  if (shape.kind !== 'field' || shape.options.map) return []
  const [all, given] = [keyedIn(shape.item, steps), shape.options.default]
  if (all[0]?.shape === shape.item && isPlainObject(given)) for (const key in given) all[0].keys.add(key)
  return all
}

function addKeys(pairs: KeyedShape, found: unknown): void {
  const { keys, steps } = pairs
  if (Array.isArray(found)) for (const each of found) addKeys(pairs, each)
  // The key is copied, because a substring would keep its batch's whole text in memory.
  else if (typeof found === 'string' && !keys.has(found)) keys.add([...found].join(''))
  if (keys.size > MAX_KEYS)
    throw templateError(
      pathOf(steps),
      `more than ${MAX_KEYS} keys would be columns: narrow the path of the pairs with a predicate, or use lists: 'json'`,
    )
}

/** Adds the key columns to `template`. `itemsOf` must read the whole input with the list template it is given. */
export async function withKeyColumns(
  template: RecordTemplate,
  itemsOf: (template: unknown[]) => AsyncIterable<unknown[]>,
): Promise<RecordTemplate> {
  const all = keyedIn(template.item, '[]')
  if (all.length === 0) return template
  const { path } = template.shape as Shape & { kind: 'list' }
  for await (const items of itemsOf([path, { ...all.map((pairs) => pairs.template) }]))
    for (const item of items) for (const [at, pairs] of all.entries()) addKeys(pairs, (item as unknown[])[at])
  return { ...template, keyColumns: new Map(all.map(({ shape, keys }) => [shape, [...keys]])) }
}

/** Wraps `inputs` for the first of two passes. It ignores errors, because the second pass reports them. */
export async function firstPassInputs(inputs: Inputs): Promise<Inputs> {
  await inputs.makeRepeatable?.()
  return forEarlierPass(inputs, () => {})
}

/** Returns `job` with a column for each key that occurs in its input. */
export async function findKeyColumns<J extends RecordJob>(job: J): Promise<J> {
  const { settings, signal, workers } = job
  const template = await withKeyColumns(job.template, async function* (keys) {
    const inputs = await firstPassInputs(job.inputs)
    const first = { settings, signal, workers, inputs, template: compileForRecords(keys, settings) }
    yield* readRecords(first, undefined, async function* (items) {
      for await (const _ of items) yield Array.from({ length: items.left }, () => items.take())
    })
  })
  return { ...job, template }
}

/** Runs `findKeyColumns` on the caller's `source`, and throws if that cannot be read twice. */
export function findKeyColumnsIn(source: unknown, job: RecordJob): Promise<RecordJob> {
  if (job.inputs.makeRepeatable) return findKeyColumns(job)
  if (asChunk(source) === undefined && !isBlob(source))
    throw new TypeError("lists: 'columns' reads the source twice, so that has to be a string, bytes, a Blob or files()")
  return findKeyColumns({ ...job, inputs: { ...job.inputs, open: () => new OpenSource(source) } })
}
