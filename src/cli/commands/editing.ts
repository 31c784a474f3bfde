// These commands edit the matches of a path, and change nothing else: set, insert and remove.

import { writableText } from '../../base/markup.js'
import { ComputedText } from '../../documents/computed-text.js'
import { type Edit, editAll } from '../../documents/edit-files.js'
import { Fragment } from '../../documents/fragment.js'
import { choiceOption } from '../../options/checks.js'
import { readSettings } from '../../options/settings.js'
import type { ReadOptions } from '../../options/types.js'
import { type Arguments, asUsage, type Command, type Flags, UsageError } from '../arguments.js'
import { OUTPUT_FLAG, readingOptions, WRITE_FLAG } from '../flags.js'
import { filesToRewrite } from '../jobs.js'
import { printAll } from '../output.js'
import { fileWarner } from '../report.js'

const EDIT_FLAGS: Flags = {
  'allow-no-match': { help: 'Leave a file with no match as it is, and do not fail' },
  ...WRITE_FLAG,
  ...OUTPUT_FLAG,
}

async function edit(args: Arguments, paths: string[], editFor: (options: ReadOptions) => Edit): Promise<void> {
  if (args.has('recover'))
    throw new UsageError('an edit changes nothing else, so it takes no --recover; run xmlsift format --recover first')
  const options = await readingOptions(args)
  const change = editFor(options)
  const inputs = await filesToRewrite(args, paths, ['output'])
  const [writes, allowsNoMatch] = [args.has('write'), args.has('allow-no-match')]
  const onWarning = fileWarner(args.has('quiet'))
  await printAll(args, inputs, editAll({ inputs, options, writes, allowsNoMatch, onWarning }, change))
}

export const setCommand: Command = {
  operands: '<xpath> <value | --expr XPATH> [files...]',
  summary: 'Set the text of every match, and change nothing else',
  example: `xmlsift set /project/version 2.1.0 pom.xml --write
  xmlsift set //trans-unit/target --expr ../source --create de.xlf --write`,
  flags: {
    expr: { value: 'XPATH', help: 'Instead of a value: this expression, evaluated at each match' },
    create: { help: 'Add the attribute or element where it is missing' },
    ...EDIT_FLAGS,
  },
  async run(args) {
    const [xpath, ...files] = args.positionals
    const given = args.text('expr') ?? files.shift()
    if (xpath === undefined || given === undefined)
      throw new UsageError('give an XPath expression and a value, or --expr in place of the value')
    await edit(args, files, (options) => {
      const value = args.has('expr')
        ? asUsage(() => new ComputedText(given, readSettings(options)), '--expr: ')
        : asUsage(() => writableText(given, 'the value'))
      return { kind: 'set', xpath, value, creates: args.has('create') }
    })
  },
}

function fragmentOf(markup: string, options: ReadOptions): Fragment {
  try {
    return new Fragment(markup, options)
  } catch (error) {
    // The usual advice names --dtd too, but markup is read without any DTD.
    const reason = (error as Error).message.replace('in the entities option', 'with --entity')
    throw new UsageError(`in the markup: ${reason}`)
  }
}

export const insertCommand: Command = {
  operands: '<xpath> <markup> [files...]',
  summary: 'Add markup at every match, and change nothing else',
  example: `xmlsift insert '//ItemGroup[1]' '<Using Include="Xunit" />' app.csproj --write`,
  flags: {
    where: { value: 'PLACE', help: 'last (the default) or first in the match, or before or after it' },
    ...EDIT_FLAGS,
  },
  async run(args) {
    const [xpath, markup, ...files] = args.positionals
    if (!markup) throw new UsageError('give an XPath expression and the markup to insert')
    const places = ['before', 'after', 'first', 'last'] as const
    const where = asUsage(() => choiceOption('--where', args.text('where') ?? 'last', places))
    await edit(args, files, (options) => ({ kind: 'insert', xpath, fragment: fragmentOf(markup, options), where }))
  },
}

export const removeCommand: Command = {
  operands: '<xpath> [files...]',
  summary: 'Remove every match, and change nothing else',
  example: `xmlsift remove '//dependency[scope = "test"]' pom.xml --write`,
  flags: EDIT_FLAGS,
  async run(args) {
    const [xpath, ...files] = args.positionals
    if (xpath === undefined) throw new UsageError('give an XPath expression')
    await edit(args, files, () => ({ kind: 'remove', xpath }))
  },
}
