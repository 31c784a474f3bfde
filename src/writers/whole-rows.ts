// Writes the items of a list template as rows, for templates that need the whole document in memory.

import { templateError } from '../base/errors.js'
import type { Settings } from '../options/settings.js'
import type { PipelineJob } from '../reading/pipeline.js'
import type { Inputs } from '../sources/inputs.js'
import { type CompiledTemplate, compileTemplate, type RecordTemplate } from '../template/compile.js'
import { values } from './documents.js'
import { firstPassInputs, withKeyColumns } from './key-columns.js'
import type { TextFormat } from './text.js'

const PART_LENGTH = 2 ** 16

function listsOf(job: PipelineJob, template: CompiledTemplate, settings: Settings): AsyncGenerator<unknown[]> {
  return values(job, { program: template.program, settings }, template) as AsyncGenerator<unknown[]>
}

/** Adapts `template` for a `TextFormat`. With `hasKeyColumns`, it first reads the inputs to find the keys. */
export async function rowTemplate(
  template: CompiledTemplate,
  settings: Settings,
  inputs: Inputs,
  hasKeyColumns: boolean,
): Promise<RecordTemplate> {
  const { shape, builders, program, fields } = template
  if (shape.kind !== 'list') throw templateError('', 'rows need a template of the form [path, item]')
  const rows = { shape, builders, program, fields, item: shape.item, types: builders.place.types }
  if (!hasKeyColumns) return rows
  return withKeyColumns(rows, async function* (keys) {
    yield* listsOf({ inputs: await firstPassInputs(inputs) }, compileTemplate(keys, settings), settings)
  })
}

export async function* wholeRows(
  job: PipelineJob,
  template: CompiledTemplate,
  settings: Settings,
  format: TextFormat,
): AsyncGenerator<string> {
  yield format.header
  for await (const items of listsOf(job, template, settings)) {
    let text = ''
    for (const item of items) {
      text += format.write(item)
      if (text.length < PART_LENGTH) continue
      yield text
      text = ''
    }
    yield text
  }
}
