// Edits each file, and changes nothing else in it.

import { describe } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import { explain } from '../explore/explain.js'
import { readSettings } from '../options/settings.js'
import type { ReadOptions } from '../options/types.js'
import { oneByOne } from '../reading/trip.js'
import { readWhole } from '../reading/whole.js'
import type { Inputs } from '../sources/inputs.js'
import { compileTemplate } from '../template/compile.js'
import { writeBack } from '../writers/output/file.js'
import { parse } from './document.js'
import type { XmlNode } from './node.js'

export interface Editing {
  readonly inputs: Inputs
  readonly options: ReadOptions
  /** Replaces each file, instead of giving its new bytes. */
  readonly writes: boolean
}

async function edited(
  bytes: Buffer,
  xpath: string,
  edit: (node: XmlNode) => void,
  options: ReadOptions,
): Promise<Uint8Array> {
  const document = parse(bytes, { ...options, lossless: true })
  try {
    const nodes = document.selectAll(xpath)
    if (nodes.length === 0) {
      const finding = (await explain(bytes, [xpath], options)).find(({ code }) => code === 'NO_MATCH')
      throw new Error(finding?.message ?? `${describe(xpath)} matched nothing`)
    }
    // Text first, since removing what stands between two texts joins them.
    for (const node of nodes) if (node.type === 'text') edit(node)
    for (const node of nodes) if (node.type !== 'text') edit(node)
    return document.toBytes()
  } finally {
    document.dispose()
  }
}

export function editAll(job: Editing, xpath: string, edit: (node: XmlNode) => void): AsyncGenerator<Chunk> {
  const settings = readSettings(job.options)
  // A bad path is the caller's fault, and not that of each file.
  compileTemplate([xpath], settings)
  return oneByOne(job, async (source, index) => {
    const bytes = await readWhole(source, settings.maxBytes)
    const changed = await edited(bytes, xpath, edit, job.options)
    if (job.writes && !bytes.equals(changed)) await writeBack(job.inputs.names[index], [changed])
    return job.writes ? '' : changed
  })
}
