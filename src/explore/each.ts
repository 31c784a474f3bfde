// A template for the records at a path, from all that they hold.

import { PIECE_SIZE } from '../engine/reading.js'
import { readSettings, type Settings } from '../options/settings.js'
import { batches } from '../reading/stream.js'
import { trip } from '../reading/trip.js'
import type { Inputs } from '../sources/source.js'
import { compileForRecords } from '../template/compile.js'
import type { Template } from '../template/types.js'
import { inferTemplate, type Typing } from './infer.js'
import { beginSurvey, type Outline, outlinesOf } from './outline.js'

/** What the records of `inputs` at `path` hold, as one outline, or nothing if there is no record. */
export async function outlineOfRecords(inputs: Inputs, path: string, settings: Settings): Promise<Outline | undefined> {
  const { program } = compileForRecords([path, { name: 'name()', markup: 'outer-xml()' }], settings)
  const survey = beginSurvey({
    ...readSettings(undefined),
    namespaces: settings.namespaces,
    maxDepth: Infinity,
    maxBytes: Infinity,
  })
  for await (const { tape } of trip(inputs, (source) => batches(source, { program, settings }, {}))) {
    // Under one name, records of several names make one outline.
    let text = ''
    for (let left = tape.records; left > 0; left--) {
      const [name, markup] = [tape.string(), tape.string()]
      const rest = markup.slice(name.length + 1)
      text += rest.endsWith('/>') ? `<_${rest}` : `<_${rest.slice(0, -name.length - 1)}_>`
    }
    for (let at = 0; at < text.length; at += PIECE_SIZE) survey.feed(text.slice(at, at + PIECE_SIZE))
  }
  return outlinesOf(survey)[1]
}

export const eachTemplate = (path: string, record: Outline | undefined, typing: Typing): Template => [
  path,
  record ? inferTemplate(record, typing) : '.',
]
