import { prettyPrint } from '../../operations/pretty-print.js'
import { readLayout, readSettings } from '../../options/settings.js'
import { readWhole } from '../../reading/whole.js'
import { filesOrStandardInput } from '../../sources/files.js'
import { type Arguments, asUsage, type Command, OUTPUT_FLAG } from '../arguments.js'
import { eachFile } from '../each-file.js'
import { readingOptions } from '../flags.js'
import { checkWrite, WRITE_FLAG, writeBack } from '../in-place.js'

async function run(args: Arguments): Promise<void> {
  const options = { ...(await readingOptions(args)), indentSize: args.number('indent'), useTabs: args.has('tabs') }
  asUsage(() => readLayout(options))
  const files = filesOrStandardInput(args.positionals)
  checkWrite(args, files, ['check', 'output'])

  await eachFile(args, files, async (input, file) => {
    const bytes = await readWhole(input, readSettings(options).maxBytes)
    const text = await prettyPrint(bytes, options)
    if (!args.has('write') && !args.has('check')) return text
    if (bytes.equals(Buffer.from(text))) return ''
    if (args.has('check')) throw new Error('not formatted')
    await writeBack(file, input, text)
    return ''
  })
}

export const formatCommand: Command = {
  operands: '[files...]',
  summary: 'Indent documents',
  example: 'xmlsift format --indent 4 --write pom.xml',
  flags: {
    indent: { value: 'N', help: 'Spaces per level, 2 by default' },
    tabs: { help: 'A tab per level' },
    ...WRITE_FLAG,
    check: { help: 'Name the files that are not formatted, and change none' },
    ...OUTPUT_FLAG,
  },
  run,
}
