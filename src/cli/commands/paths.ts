import { printable, quoted, withoutControls } from '../../base/printable.js'
import { beginSurvey, type Outline, outlinesOf, pathTo, stepTo } from '../../explore/outline.js'
import { choiceOption } from '../../options/checks.js'
import { readSettings } from '../../options/settings.js'
import { feedAll } from '../../reading/whole.js'
import { Input } from '../../sources/chunks.js'
import { displayName, filesOrStandardInput, withInput } from '../../sources/files.js'
import { type Arguments, asUsage, type Command, OUTPUT_FLAG } from '../arguments.js'
import { readingOptions } from '../flags.js'
import { writeTo } from '../output.js'
import { reportFault } from '../report.js'

const WIDEST_NAMES = 60

function* asTree([document]: Outline[]): Generator<string> {
  const rows: { outline: Outline; label: string }[] = []
  const waiting = document.children.map((outline) => ({ outline, depth: 0 })).reverse()
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { outline, depth } = next
    rows.push({ outline, label: '  '.repeat(depth) + printable(stepTo(outline)) + (outline.repeats ? '[]' : '') })
    for (const child of outline.children.toReversed()) waiting.push({ outline: child, depth: depth + 1 })
  }
  const counts = rows.map(({ outline }) => outline.count.toLocaleString('en'))
  const labelWidth = rows.reduce((most, { label }) => Math.min(WIDEST_NAMES, Math.max(most, label.length)), 0)
  const countWidth = counts.reduce((most, count) => Math.max(most, count.length), 0)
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

async function run(args: Arguments): Promise<void> {
  const settings = readSettings(await readingOptions(args))
  const format = asUsage(() => choiceOption('--format', args.text('format') ?? 'tree', ['tree', 'json']))
  const files = filesOrStandardInput(args.positionals)
  await writeTo(args.text('output'), async (output) => {
    let anyDone = false
    for (const file of files) {
      const survey = beginSurvey(settings)
      const failure = await withInput(file, ({ source }) => feedAll(survey, new Input(source, undefined))).catch(
        (fault) => ({ fault }),
      )
      const outlines = outlinesOf(survey)
      if (outlines.length > 1) {
        if (files.length > 1 && format === 'tree') await output.write(`${displayName(file)}:\n`)
        for (const text of format === 'tree' ? asTree(outlines) : asJson(outlines, files.length > 1 ? '' : '\n  '))
          await output.write(text)
      }
      if (failure) reportFault(file, failure.fault)
      else anyDone = true
    }
    return anyDone
  })
}

export const pathsCommand: Command = {
  operands: '[files...]',
  summary: 'List each path once, with its count and first value',
  example: 'xmlsift paths export.xml.gz',
  flags: { format: { value: 'NAME', help: 'tree (the default) or json' }, ...OUTPUT_FLAG },
  run,
}
