import { prettyPrint } from '../../operations/pretty-print.js'
import { readLayout } from '../../options/layout.js'
import { readSettings } from '../../options/settings.js'
import { type Arguments, asUsage, UsageError } from '../arguments.js'
import { type Command, OUTPUT_FLAG } from '../command.js'
import { eachFile } from '../each-file.js'
import { filesOrStandardInput, STANDARD_INPUT } from '../input.js'
import { writeTo } from '../output.js'
import { readingOptions } from '../reading-flags.js'
import { readWhole } from '../whole-file.js'

async function run(args: Arguments): Promise<void> {
  const options = { ...(await readingOptions(args)), indentSize: args.number('indent'), useTabs: args.has('tabs') }
  asUsage(() => readLayout(options))
  const files = filesOrStandardInput(args.positionals)
  if (['write', 'check', 'output'].filter((flag) => args.has(flag)).length > 1)
    throw new UsageError('give only one of --write, --check and --output')
  if (args.has('write') && files.includes(STANDARD_INPUT))
    throw new UsageError('--write needs files, not standard input')

  await eachFile(args, files, async (input, file) => {
    const bytes = await readWhole(input, readSettings(options).maxBytes)
    const text = await prettyPrint(bytes, options)
    if (!args.has('write') && !args.has('check')) return text
    if (bytes.equals(Buffer.from(text))) return ''
    if (args.has('check')) throw new Error('not formatted')
    await writeTo(file, async (output) => {
      await output.write(input.wasGzipped() ? (await import('node:zlib')).gzipSync(text) : text)
      return true
    })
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
    write: { help: 'Replace each file, atomically' },
    check: { help: 'Name the files that are not formatted, and change none' },
    ...OUTPUT_FLAG,
  },
  run,
}
