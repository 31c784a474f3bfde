// Sets or removes the matches of an XPath in each file, and leaves all other bytes unchanged.

import { describe } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import { explain } from '../explore/explain.js'
import { readSettings } from '../options/settings.js'
import type { ReadOptions } from '../options/types.js'
import { readSequentially } from '../reading/pipeline.js'
import { readWhole } from '../reading/whole/read-whole.js'
import type { Inputs } from '../sources/inputs.js'
import { compileTemplate } from '../template/compile.js'
import { writeBack } from '../writers/output/file.js'
import { type CreatePath, create, parentsLacking, parseCreatePath, requireCreatePath } from './create-missing.js'
import { parse, type XmlDocument } from './document.js'

export interface EditJob {
  readonly inputs: Inputs
  readonly options: ReadOptions
  /** Whether to overwrite each file instead of yielding its new bytes. */
  readonly writes: boolean
}

export interface Edit {
  readonly xpath: string
  /** The new text of each match. If it is absent, the matches are removed. */
  readonly value?: string
  readonly creates?: boolean
}

async function noMatchReason(bytes: Buffer, document: XmlDocument, edit: Edit, options: ReadOptions): Promise<string> {
  const { xpath, value, creates } = edit
  const createPath = value === undefined ? undefined : parseCreatePath(xpath)
  const path = creates && createPath ? createPath.parentPath : xpath
  const finding = (await explain(bytes, [path], options)).find(({ code }) => code === 'NO_MATCH')
  const reason = finding?.message ?? `${describe(path)} matched nothing`
  const wouldCreate = createPath && parentsLacking(document, createPath).length > 0
  return wouldCreate ? `${reason}${reason.endsWith('?') ? ' Or' : ';'} use the create option to add it` : reason
}

async function edited(bytes: Buffer, edit: Edit, options: ReadOptions): Promise<Uint8Array> {
  const { xpath, value } = edit
  const document = parse(bytes, { ...options, lossless: true })
  try {
    const nodes = document.selectAll(xpath)
    const createPath = edit.creates ? requireCreatePath(xpath) : undefined
    const parents = createPath ? parentsLacking(document, createPath) : []
    if (nodes.length + parents.length === 0) throw new Error(await noMatchReason(bytes, document, edit, options))
    for (const parent of parents) create(parent, createPath as CreatePath, value as string, options.namespaces)
    // Text nodes are edited first, because removing a node between two of them merges them.
    for (const node of [...nodes.filter(({ type }) => type === 'text'), ...nodes.filter(({ type }) => type !== 'text')])
      if (value === undefined) node.remove()
      else node.text = value
    return document.toBytes()
  } finally {
    document.dispose()
  }
}

export function editAll(job: EditJob, edit: Edit): AsyncGenerator<Chunk> {
  const settings = readSettings(job.options)
  // An invalid path is checked here so that it is reported once, and not as an error in every file.
  compileTemplate([edit.xpath], settings)
  if (edit.creates) requireCreatePath(edit.xpath)
  return readSequentially(job, async (source, index) => {
    const bytes = await readWhole(source, settings.maxBytes)
    const changed = await edited(bytes, edit, job.options)
    if (job.writes && !bytes.equals(changed)) await writeBack(job.inputs.names[index], [changed])
    return job.writes ? '' : changed
  })
}
