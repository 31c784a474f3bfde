import { describe } from '../../base/errors.js'
import { compileForRecords } from '../../template/compile.js'
import { extract } from '../../writers/extract.js'
import { NumberedFiles } from '../../writers/output/numbered-files.js'
import { type Arguments, type Command, UsageError } from '../arguments.js'
import { HTML_FLAG, WARNING_FLAG } from '../flags.js'
import { filesOf, reportAndStop, settingsOf } from '../jobs.js'
import { writeTo } from '../output.js'
import { Warnings } from '../warnings.js'

async function run(args: Arguments): Promise<void> {
  const [[path, ...paths], size, output] = [args.positionals, args.number('chunk'), args.text('output') ?? '-']
  if (path === undefined) throw new UsageError('give the path of the records')
  if (size === 0) throw new UsageError('--chunk takes 1 or more')
  if (size && output === '-') throw new UsageError('--chunk needs the folder to write: -o DIR')
  const settings = await settingsOf(args)
  const template = compileForRecords([path, 'outer-xml()'], settings)
  const [warnings, inputs] = [new Warnings(args, template, settings), await filesOf(args, paths)]
  inputs.onError = reportAndStop

  let hasAny = false
  /** Passes the extracted text to `write`, and returns whether the output should be kept. */
  async function copy(write: (document: number, text: string) => Promise<void> | void): Promise<boolean> {
    for await (const [document, text] of extract({ inputs, template, settings, observer: warnings.review }, size)) {
      hasAny = true
      await write(document, text)
    }
    return warnings.finish() && hasAny
  }
  const folder = size ? new NumberedFiles(output, 'xmlsift extract') : undefined
  try {
    if (!folder) await writeTo(args, (file) => copy((_, text) => file.write(text)))
    else if (await copy((document, text) => folder.add(document, text))) await folder.write()
  } finally {
    folder?.close()
  }
  if (hasAny) warnings.print()
  else warnings.failWith(`${describe(path)} matched nothing`)
}

export const extractCommand: Command = {
  operands: '<path> [files...]',
  summary: 'Copy some records into a smaller document, or into many',
  example: `xmlsift extract '//order[@paid = "true"]' export.xml.gz -o paid.xml`,
  flags: {
    chunk: { value: 'N', help: 'Write documents of N records each, into the folder of -o' },
    output: { value: 'FILE', short: 'o', help: 'Replace this file or folder, whole or not at all' },
    ...WARNING_FLAG,
    ...HTML_FLAG,
  },
  run,
}
