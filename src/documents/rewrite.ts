// A new version of each file, for the commands that format and edit.

import { describe } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import { explain } from '../explore/explain.js'
import { prettyPrint } from '../operations/pretty-print.js'
import { readSettings } from '../options/settings.js'
import type { LayoutOptions, ReadOptions } from '../options/types.js'
import { trip } from '../reading/trip.js'
import { readWhole } from '../reading/whole.js'
import type { Inputs } from '../sources/source.js'
import { compileTemplate } from '../template/compile.js'
import { writeBack } from '../writers/output/file.js'
import { parse } from './document.js'
import type { XmlNode } from './node.js'

export interface Rewriting {
  readonly inputs: Inputs
  readonly options: ReadOptions
  /** What becomes of a new version. `check` only fails for a file that would change. */
  readonly mode: 'print' | 'write' | 'check'
}

function rewrite(
  { inputs, options, mode }: Rewriting,
  change: (bytes: Buffer) => Promise<Chunk>,
): AsyncGenerator<Chunk> {
  return trip(inputs, async (source, name) => {
    const bytes = await readWhole(source, readSettings(options).maxBytes)
    const changed = await change(bytes)
    if (mode === 'print') return changed
    if (bytes.equals(typeof changed === 'string' ? Buffer.from(changed) : changed)) return ''
    if (mode === 'check') throw new Error('not formatted')
    await writeBack(name, source, changed)
    return ''
  })
}

export const formatAll = (job: Rewriting, layout: LayoutOptions): AsyncGenerator<Chunk> =>
  rewrite(job, (bytes) => prettyPrint(bytes, { ...job.options, ...layout }))

export function editAll(job: Rewriting, xpath: string, edit: (node: XmlNode) => void): AsyncGenerator<Chunk> {
  const { options } = job
  // A bad path is the caller's fault, and not that of each file.
  compileTemplate([xpath], readSettings(options))
  return rewrite(job, async (bytes) => {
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
  })
}
