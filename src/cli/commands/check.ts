import { readSettings } from '../../options/settings.js'
import { runToEnd } from '../../reading/pipeline.js'
import { readRecords } from '../../reading/stream/records.js'
import { compileForRecords } from '../../template/compile.js'
import { type Command, UsageError } from '../arguments.js'
import { readingOptions } from '../flags.js'
import { filesOf } from '../jobs.js'

const loadValidation = (): typeof import('../validation.js') => require('../validation.js')

export const checkCommand: Command = {
  operands: '[files...]',
  summary: 'Check strict well-formedness, and report file:line:column: message',
  example: 'xmlsift check *.xml',
  flags: { xsd: { value: 'FILE', help: 'Also validate against this XML Schema; needs libxml2-wasm' } },
  async run(args) {
    if (args.has('recover')) throw new UsageError('check is always strict, so it takes no --recover')
    const [options, xsd] = [await readingOptions(args), args.text('xsd')]
    if (xsd !== undefined) return loadValidation().validateFiles(args, xsd, options)
    const settings = readSettings({ ...options, strict: true })
    // Streaming with a path that matches nothing parses a file of any size in bounded memory.
    const template = compileForRecords(['*[false()]', ''], settings)
    await runToEnd(
      readRecords({ inputs: await filesOf(args, args.positionals), template, settings }, undefined, (items) => items),
    )
  },
}
