// Edits the matches of an XPath in each file, and leaves all other bytes unchanged.

import { describe } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import { explain } from '../explore/explain.js'
import { readSettings } from '../options/settings.js'
import type { InsertPosition, ReadOptions } from '../options/types.js'
import { readSequentially } from '../reading/pipeline.js'
import { readWhole } from '../reading/whole/read-whole.js'
import type { Inputs } from '../sources/inputs.js'
import { compileTemplate } from '../template/compile.js'
import { writeBack } from '../writers/output/file.js'
import type { ComputedText, Targets } from './computed-text.js'
import { type CreatePath, create, parentsLacking, parseCreatePath, requireCreatePath } from './create-missing.js'
import { parse, type XmlDocument } from './document.js'
import { errorAt } from './error-at.js'
import type { Fragment } from './fragment.js'
import type { XmlNode } from './node.js'

export interface EditJob {
  readonly inputs: Inputs
  readonly options: ReadOptions
  /** Whether to overwrite each file instead of yielding its new bytes. */
  readonly writes: boolean
  /** Whether a file with no match passes unchanged instead of failing. */
  readonly allowsNoMatch: boolean
  onWarning(warning: Error, file: string): void
}

export type Edit = { readonly xpath: string } & (
  | { readonly kind: 'set'; readonly value: string | ComputedText; readonly creates: boolean }
  | { readonly kind: 'insert'; readonly fragment: Fragment; readonly where: InsertPosition }
  | { readonly kind: 'remove' }
)

/** The nodes that the path selects, and the elements in which its last step is to be created. */
interface Matches {
  readonly nodes: readonly XmlNode[]
  readonly parents: readonly XmlNode[]
}

const UNDECLARED_ENTITY =
  'the markup has an entity that this file does not declare, so other readers may refuse the file; write its characters instead'

const createPathOf = (edit: Edit): CreatePath | undefined =>
  edit.kind === 'set' && edit.creates ? requireCreatePath(edit.xpath) : undefined

async function noMatchReason(bytes: Buffer, document: XmlDocument, edit: Edit, options: ReadOptions): Promise<string> {
  const createPath = edit.kind === 'set' ? parseCreatePath(edit.xpath) : undefined
  const path = createPathOf(edit)?.parentPath ?? edit.xpath
  const finding = (await explain(bytes, [path], options)).find(({ code }) => code === 'NO_MATCH')
  const reason = finding?.message ?? `${describe(path)} matched nothing`
  const wouldCreate = createPath && parentsLacking(document, createPath).length > 0
  return wouldCreate ? `${reason}${reason.endsWith('?') ? ' Or' : ';'} use the create option to add it` : reason
}

/** Runs `change` on each node, and gives an error the place of its node. */
function editEach(nodes: readonly XmlNode[], change: (node: XmlNode) => void): void {
  // Text nodes are edited first, because an edit beside one can merge it into another.
  for (const node of [...nodes.filter(({ type }) => type === 'text'), ...nodes.filter(({ type }) => type !== 'text')])
    try {
      change(node)
    } catch (error) {
      throw errorAt(node, (error as Error).message)
    }
}

/** Returns the old matches together with the nodes that have just been created in `parents`. */
function withCreated(document: XmlDocument, xpath: string, { nodes, parents }: Matches): Targets {
  if (parents.length === 0) return { nodes, path: xpath, all: nodes }
  const { name, isAttribute } = requireCreatePath(xpath)
  const [old, filled] = [new Set(nodes), new Set<XmlNode | null>(parents)]
  // A path such as `//a[not(b)]/b` no longer selects what it has created.
  for (const path of [xpath, `//${isAttribute ? '@' : ''}${name}`]) {
    const all = document.selectAll(path)
    const found = all.filter((node) => old.has(node) || filled.has(node.parent))
    if (found.length === nodes.length + parents.length) return { nodes: found, path, all }
  }
  throw errorAt(parents[0], `an expression cannot be evaluated at ${describe(name)}, which XPath does not select`)
}

async function apply(document: XmlDocument, edit: Edit, matches: Matches, job: EditJob, file: string): Promise<void> {
  const { nodes, parents } = matches
  if (edit.kind === 'remove') editEach(nodes, (node) => node.remove())
  else if (edit.kind === 'insert') {
    const { fragment, where } = edit
    const isBeside = where === 'before' || where === 'after'
    editEach(nodes, (node) => node.insertXml(where, fragment.markupIn(isBeside ? node.parent : node)))
  } else {
    const { value, xpath } = edit
    const [createPath, constant] = [createPathOf(edit), typeof value === 'string' ? value : '']
    editEach(parents, (parent) => create(parent, createPath as CreatePath, constant, job.options.namespaces))
    const warn = (warning: Error): void => job.onWarning(warning, file)
    const texts =
      typeof value === 'string'
        ? undefined
        : await value.at(document, withCreated(document, xpath, matches), job.options, warn)
    editEach(texts ? [...texts.keys()] : nodes, (node) => {
      node.text = texts?.get(node) ?? constant
    })
  }
}

async function edited(bytes: Buffer, edit: Edit, job: EditJob, file: string): Promise<Uint8Array> {
  const document = parse(bytes, { ...job.options, lossless: true })
  try {
    const [nodes, createPath] = [document.selectAll(edit.xpath), createPathOf(edit)]
    const parents = createPath ? parentsLacking(document, createPath) : []
    if (nodes.length + parents.length === 0) {
      if (job.allowsNoMatch) return bytes
      throw new Error(await noMatchReason(bytes, document, edit, job.options))
    }
    await apply(document, edit, { nodes, parents }, job, file)
    const changed = document.toBytes()
    if (edit.kind === 'insert' && edit.fragment.addsUndeclaredEntity(bytes, changed, job.options))
      job.onWarning(new Error(UNDECLARED_ENTITY), file)
    return changed
  } finally {
    document.dispose()
  }
}

export function editAll(job: EditJob, edit: Edit): AsyncGenerator<Chunk> {
  const settings = readSettings(job.options)
  // An invalid path is checked here so that it is reported once, and not as an error in every file.
  compileTemplate([edit.xpath], settings)
  createPathOf(edit)
  return readSequentially(job, async (source, index) => {
    const [bytes, file] = [await readWhole(source, settings), job.inputs.names[index]]
    const changed = await edited(bytes, edit, job, file)
    if (job.writes && !bytes.equals(changed)) await writeBack(file, [changed])
    return job.writes ? '' : changed
  })
}
