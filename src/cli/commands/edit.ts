import { describe } from '../../base/errors.js'
import { writableText } from '../../base/markup.js'
import { parse } from '../../documents/document.js'
import type { XmlNode } from '../../documents/node.js'
import { explain } from '../../explore/explain.js'
import { readSettings } from '../../options/settings.js'
import { readWhole } from '../../reading/whole.js'
import { filesOrStandardInput } from '../../sources/files.js'
import { compileTemplate } from '../../template/compile.js'
import { type Arguments, asUsage, type Command, OUTPUT_FLAG, UsageError } from '../arguments.js'
import { eachFile } from '../each-file.js'
import { readingOptions } from '../flags.js'
import { checkWrite, WRITE_FLAG, writeBack } from '../in-place.js'

async function editAll(args: Arguments, xpath: string, names: string[], edit: (node: XmlNode) => void): Promise<void> {
  const options = await readingOptions(args)
  const settings = readSettings(options)
  // A bad path is bad usage, before any file is read.
  compileTemplate([xpath], settings)
  const files = filesOrStandardInput(names)
  checkWrite(args, files, ['output'])

  await eachFile(args, files, async (input, file) => {
    const bytes = await readWhole(input, settings.maxBytes)
    const document = parse(bytes, { ...options, lossless: true })
    try {
      const nodes = document.selectAll(xpath)
      if (nodes.length === 0) {
        const findings = await explain(bytes, [xpath], options)
        throw new Error(
          findings.find(({ code }) => code === 'NO_MATCH')?.message ?? `${describe(xpath)} matched nothing`,
        )
      }
      // Text first, since removing what stands between two texts joins them.
      for (const node of nodes) if (node.type === 'text') edit(node)
      for (const node of nodes) if (node.type !== 'text') edit(node)
      const edited = document.toBytes()
      if (!args.has('write')) return edited
      if (!bytes.equals(edited)) await writeBack(file, input, edited)
      return ''
    } finally {
      document.dispose()
    }
  })
}

const flags = { ...WRITE_FLAG, ...OUTPUT_FLAG }

export const setCommand: Command = {
  operands: '<xpath> <value> [files...]',
  summary: 'Set the text of every match, and change nothing else',
  example: 'xmlsift set /project/version 2.1.0 pom.xml --write',
  flags,
  async run(args) {
    const [xpath, value, ...files] = args.positionals
    if (value === undefined) throw new UsageError('give an XPath expression and a value')
    asUsage(() => writableText(value, 'the value'))
    await editAll(args, xpath, files, (node) => {
      node.text = value
    })
  },
}

export const removeCommand: Command = {
  operands: '<xpath> [files...]',
  summary: 'Remove every match, and change nothing else',
  example: `xmlsift remove '//dependency[scope = "test"]' pom.xml --write`,
  flags,
  async run(args) {
    const [xpath, ...files] = args.positionals
    if (xpath === undefined) throw new UsageError('give an XPath expression')
    await editAll(args, xpath, files, (node) => node.remove())
  },
}
