// Builds the finding for values in the records that a template never reads.

import { quoted } from '../base/printable.js'
import { prefixOf } from '../base/xml-name.js'
import type { Settings } from '../options/settings.js'
import { readSequentially, runToEnd } from '../reading/pipeline.js'
import type { RecordJob } from '../reading/stream/records.js'
import { feedAll } from '../reading/whole/incremental.js'
import { Chunks } from '../sources/chunks.js'
import type { Inputs } from '../sources/inputs.js'
import { streamLimit } from '../sources/size-limit.js'
import type { OpenSource } from '../sources/source.js'
import type { Shape } from '../template/shape.js'
import { outlineOfRecords } from './each.js'
import { along, Names } from './near-miss.js'
import { beginSurvey, Outline, outlinesOf, pathTo } from './outline.js'
import { type NameMatcher, ReadPaths, TEXT } from './read-paths.js'
import type { Finding } from './types.js'

const MAX_PATHS_SHOWN = 20

/** Maps each prefix to all the URIs that the documents give it. An outline of records lacks their ancestors'. */
async function declaredUris(inputs: Inputs, settings: Settings): Promise<Map<string, Set<string>>> {
  const uris = new Map<string, Set<string>>()
  async function add(source: OpenSource): Promise<void> {
    const survey = beginSurvey(settings)
    try {
      await feedAll(survey, new Chunks(source, undefined, undefined, streamLimit(settings)))
    } finally {
      for (const { namespaces } of outlinesOf(survey))
        for (const [prefix, uri] of namespaces) uris.set(prefix, (uris.get(prefix) ?? new Set<string>()).add(uri))
    }
  }
  await runToEnd(readSequentially({ inputs }, add))
  return uris
}

async function nameMatcher(inputs: Inputs, settings: Settings): Promise<NameMatcher> {
  const names = new Names(settings)
  const matches: NameMatcher = (test, outline) => names.cost(test, outline, false) === 0
  if (settings.namespaces === 'ignore' || settings.namespaces.length === 0) return matches
  const uris = await declaredUris(inputs, settings)
  return (test, { name, isAttribute }) =>
    [...(uris.get(prefixOf(name)) ?? [''])].some((uri) => {
      const declared = new Outline(undefined, name, isAttribute)
      declared.namespaces.set(prefixOf(name), uri)
      return matches(test, declared)
    })
}

function pathFromRecord(node: Outline): string {
  const steps = pathTo(node).split('/').slice(1)
  return steps.filter((step) => step !== TEXT).join('/') || 'text()'
}

/** Returns the paths, from the record, of the values that the template does not read. It reads all the input. */
export async function unreadPaths({ inputs, template, settings }: RecordJob): Promise<string[]> {
  const shape = template.shape as Shape & { kind: 'list' }
  const root = await outlineOfRecords(inputs, shape.path, settings)
  if (root.children.length === 0) return []
  const paths = new ReadPaths(root, await nameMatcher(inputs, settings))
  paths.addTemplate(shape)
  // All that an empty node says is that it is there, so selecting it is as good as reading it.
  const isUsed = (node: Outline): boolean =>
    paths.read.has(node) || (paths.selected.has(node) && node.example === '' && node.name !== TEXT)
  const leaves = along('descendant', root.children[0]).filter(({ children }) => children.length === 0)
  return leaves
    .filter((node) => !isUsed(node))
    .map(pathFromRecord)
    .sort()
}

export function unreadFinding(paths: readonly string[]): Finding {
  const shown = paths.slice(0, MAX_PATHS_SHOWN).map((path) => quoted(path, 400))
  const rest = paths.length > shown.length ? ` and ${(paths.length - shown.length).toLocaleString('en')} more` : ''
  return { code: 'UNREAD', path: '', message: `the template never reads ${shown.join(', ')}${rest}` }
}
