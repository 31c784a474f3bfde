// The format command writes each document with a new layout.

import { formatAll } from '../../documents/format-files.js'
import { formatJob } from '../../operations/pretty-print.js'
import { readLayout } from '../../options/layout.js'
import type { LayoutOptions } from '../../options/types.js'
import { asUsage, type Command } from '../arguments.js'
import { OUTPUT_FLAG, readingOptions, WRITE_FLAG } from '../flags.js'
import { filesToRewrite, withoutDefaultSizeLimit } from '../jobs.js'
import { LAYOUT_FLAGS, layoutOptions } from '../layout-flags.js'
import { printAll } from '../output.js'
import { warnOfRepairs } from '../warnings.js'

export const formatCommand: Command = {
  operands: '[files...]',
  summary: 'Indent or minify documents',
  example: 'xmlsift format --indent 4 --write pom.xml',
  flags: {
    ...LAYOUT_FLAGS,
    'keep-blank-lines': { help: 'Keep one where there were any' },
    'keep-line-comments': { help: 'Keep a comment on the line of what it follows' },
    omit: { value: 'PART', repeats: true, help: 'declaration, doctype, comments or instructions' },
    ...WRITE_FLAG,
    check: { help: 'Name the files that are not formatted, and change none' },
    ...OUTPUT_FLAG,
  },
  async run(args) {
    const layout = {
      ...layoutOptions(args),
      keepBlankLines: args.has('keep-blank-lines'),
      keepLineComments: args.has('keep-line-comments'),
      omit: args.list('omit'),
    } as LayoutOptions
    asUsage(() => readLayout(layout))
    const given = formatJob({ ...(await readingOptions(args)), ...layout })
    const job = { ...given, settings: withoutDefaultSizeLimit(args, given.settings) }
    const inputs = await filesToRewrite(args, args.positionals, ['check', 'output'])
    const mode = args.has('write') ? 'write' : args.has('check') ? 'check' : 'print'
    await warnOfRepairs(args, (repairs) => printAll(args, inputs, formatAll(inputs, job, mode, repairs)))
  },
}
