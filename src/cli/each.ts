// `--each PATH`: a template for the records at a path, from all that they hold.
import type { GradualJob } from '../engine/gradual-job.js'
import { PIECE_SIZE } from '../engine/reading.js'
import { inferTemplate, type Typing } from '../explore/infer.js'
import { beginSurvey, outlinesOf } from '../explore/outline.js'
import { readSettings, type Settings } from '../options/settings.js'
import { batches } from '../reading/stream.js'
import { filesOrStandardInput, type InputFile, makeRepeatable, withInput } from '../sources/files.js'
import { compileForRecords, type RecordTemplate } from '../template/compile.js'
import type { Template } from '../template/types.js'
import { OutputError } from '../writers/output/target.js'
import type { Arguments, Flags } from './arguments.js'
import { loadTemplate } from './flags.js'

export const EACH_FLAG: Flags = {
  each: { value: 'PATH', help: 'Instead of a template: all of each element at PATH' },
}

export class RecordSurvey {
  readonly #survey: GradualJob
  readonly #markup: RecordTemplate

  constructor(
    private readonly path: string,
    private readonly settings: Settings,
  ) {
    this.#markup = compileForRecords([path, { name: 'name()', markup: 'outer-xml()' }], settings)
    this.#survey = beginSurvey({
      ...readSettings(undefined),
      namespaces: settings.namespaces,
      maxDepth: Infinity,
      maxBytes: Infinity,
    })
  }

  async add({ source, size }: InputFile): Promise<void> {
    for await (const { tape } of batches(
      source,
      { program: this.#markup.program, settings: this.settings },
      { expectedBytes: size },
    )) {
      // Under one name, records of several names make one outline.
      let text = ''
      for (let left = tape.records; left > 0; left--) {
        const [name, markup] = [tape.string(), tape.string()]
        const rest = markup.slice(name.length + 1)
        text += rest.endsWith('/>') ? `<_${rest}` : `<_${rest.slice(0, -name.length - 1)}_>`
      }
      for (let at = 0; at < text.length; at += PIECE_SIZE) this.#survey.feed(text.slice(at, at + PIECE_SIZE))
    }
  }

  get isEmpty(): boolean {
    return outlinesOf(this.#survey).length === 1
  }

  template(typing: Typing): Template {
    const [, record] = outlinesOf(this.#survey)
    return [this.path, record ? inferTemplate(record, typing) : '.']
  }
}

interface FileFault {
  readonly file: string
  readonly fault: unknown
}

/**
 * The template and the files of a command that streams. With `--each`, the files are read once to find it, and
 * `failure` is the first fault that was met then.
 */
export async function recordInputs(
  args: Arguments,
  settings: Settings,
): Promise<{ template: RecordTemplate; files: string[]; failure?: FileFault | undefined }> {
  const each = args.text('each')
  if (each === undefined) {
    const [source, ...files] = args.positionals
    return { template: compileForRecords(await loadTemplate(source), settings), files: filesOrStandardInput(files) }
  }
  const survey = new RecordSurvey(each, settings)
  const files = filesOrStandardInput(args.positionals)
  let failure: FileFault | undefined
  for (const file of files) {
    try {
      await makeRepeatable(file)
      await withInput(file, (input) => survey.add(input))
    } catch (error) {
      // The second reading meets any fault of the input again, and reports it after the records before it.
      if (error instanceof OutputError || /distinct paths/.test(String(error))) throw error
      failure ??= { file, fault: error }
    }
  }
  return { template: compileForRecords(survey.template('strings'), settings), files, failure }
}
