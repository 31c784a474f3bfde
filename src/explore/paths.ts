// Prints the outline of each document, or a template inferred from it.

import { printable, quoted, withoutControls } from '../base/printable.js'
import type { Settings } from '../options/settings.js'
import { readSequentially, runToEnd } from '../reading/pipeline.js'
import { feedAll } from '../reading/whole/incremental.js'
import { Chunks } from '../sources/chunks.js'
import { displayName } from '../sources/files.js'
import type { Inputs } from '../sources/inputs.js'
import { streamLimit } from '../sources/size-limit.js'
import type { OpenSource } from '../sources/source.js'
import type { Template } from '../template/types.js'
import { jsonLine } from '../writers/documents.js'
import { eachTemplate } from './each.js'
import { inferTemplate } from './infer.js'
import { beginSurvey, type Outline, Outlines, outlinesOf, pathTo, stepTo } from './outline.js'
import { schemaMismatches } from './schema-mismatches.js'
import type { Typing, Warning } from './typing.js'

const MAX_NAMES_WIDTH = 60

function* asTree([document]: Outline[]): Generator<string> {
  const rows: { outline: Outline; label: string }[] = []
  const waiting = document.children.map((outline) => ({ outline, depth: 0 })).reverse()
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { outline, depth } = next
    rows.push({ outline, label: '  '.repeat(depth) + printable(stepTo(outline)) + (outline.repeats ? '[]' : '') })
    for (const child of outline.children.toReversed()) waiting.push({ outline: child, depth: depth + 1 })
  }
  const counts = rows.map(({ outline }) => outline.count.toLocaleString('en'))
  const labelWidth = rows.reduce((max, { label }) => Math.min(MAX_NAMES_WIDTH, Math.max(max, label.length)), 0)
  const countWidth = counts.reduce((max, count) => Math.max(max, count.length), 0)
  for (const [index, { outline, label }] of rows.entries())
    yield `${label.padEnd(labelWidth)}  ${counts[index].padStart(countWidth)}${outline.hasText ? `  ${quoted(outline.example, 40)}` : ''}\n`
}

function* asJson([, ...outlines]: Outline[], separator: string): Generator<string> {
  yield '['
  for (const [index, outline] of outlines.entries()) {
    const { count, repeats, example } = outline
    yield (index > 0 ? ',' : '') +
      separator +
      withoutControls(JSON.stringify({ path: pathTo(outline), count, repeats, example }))
  }
  yield `${separator && '\n'}]\n`
}

/** Lists the paths of each document. After an XML error, the paths read up to that point are still listed. */
export function listPaths(inputs: Inputs, settings: Settings, format: 'tree' | 'json'): AsyncGenerator<string> {
  const hasSeveral = inputs.names.length > 1
  return readSequentially({ inputs }, async function* (source, index) {
    const survey = beginSurvey(settings)
    try {
      await feedAll(survey, new Chunks(source, undefined, undefined, streamLimit(settings)))
    } finally {
      const outlines = outlinesOf(survey)
      if (outlines.length > 1 && hasSeveral && format === 'tree') yield `${displayName(inputs.names[index])}:\n`
      if (outlines.length > 1) yield* format === 'tree' ? asTree(outlines) : asJson(outlines, hasSeveral ? '' : '\n  ')
    }
  })
}

async function documentTemplate(
  inputs: Inputs,
  settings: Settings,
  typing: Typing,
  onFinding?: (finding: Warning) => void,
): Promise<Template> {
  const outlines = new Outlines(typing)
  async function add(source: OpenSource): Promise<void> {
    const survey = beginSurvey(settings, typing)
    await feedAll(survey, new Chunks(source, undefined, undefined, streamLimit(settings)))
    outlines.add(survey.finish())
  }
  await runToEnd(readSequentially({ inputs }, add))
  const [document] = outlines.all
  for (const warning of schemaMismatches(document.children, typing)) onFinding?.(warning)
  return inferTemplate(document, { typing, namespaces: settings.namespaces })
}

/** Returns a starter template as JSON, for the documents or their records at `each`, or `undefined` if none match. */
export async function inferFrom(
  inputs: Inputs,
  settings: Settings,
  each: string | undefined,
  typing: Typing,
  onFinding?: (finding: Warning) => void,
): Promise<string | undefined> {
  const template =
    each === undefined
      ? await documentTemplate(inputs, settings, typing, onFinding)
      : await eachTemplate(inputs, each, settings, typing, onFinding)
  return template && jsonLine(template, 2)
}
