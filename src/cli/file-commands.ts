// The commands that give one result for each file.
import { availableParallelism } from 'node:os'
import { gzipSync } from 'node:zlib'
import { readLayout } from '../operations/layout.js'
import { prettyPrint } from '../operations/pretty-print.js'
import { toJson, toJsonSync } from '../operations/to-json.js'
import { transform } from '../operations/transform.js'
import { readSettings } from '../options/settings.js'
import type { ReadOptions } from '../options/types.js'
import { records } from '../stream/records.js'
import { compileTemplate } from '../template/compile.js'
import type { Template } from '../template/types.js'
import { type Arguments, asUsage, UsageError } from './arguments.js'
import { inferTemplate } from './infer.js'
import { filesOrStandardInput, readWhole, STANDARD_INPUT, streamFile, type WholeFile } from './input.js'
import { loadTemplate } from './load-template.js'
import { toJsonText, writeTo } from './output.js'
import { reportFault } from './report.js'

type Work = (input: WholeFile, file: string) => Promise<string>

/** Works on a few files at once, so that the pool stays busy, and writes the results in order. */
async function eachFile(args: Arguments, files: string[], options: ReadOptions, work: Work): Promise<void> {
  const { maxBytes } = readSettings(options)
  const start = (file: string): Promise<{ text: string } | { fault: unknown }> =>
    readWhole(file, maxBytes)
      .then((input) => work(input, file))
      .then(
        (text) => ({ text }),
        (fault) => ({ fault }),
      )

  await writeTo(args.text('output'), async (output) => {
    const ahead = availableParallelism() + 1
    const running = files.slice(0, ahead).map(start)
    let anyDone = false
    for (const [index, file] of files.entries()) {
      const result = await (running.shift() as (typeof running)[number])
      if (index + ahead < files.length) running.push(start(files[index + ahead]))
      if ('fault' in result) reportFault(file, result.fault)
      else if (result.text) await output.write(result.text)
      anyDone ||= 'text' in result
    }
    return anyDone
  })
}

function printJson(
  args: Arguments,
  names: string[],
  options: ReadOptions,
  convert: (xml: Uint8Array) => Promise<unknown>,
): Promise<void> {
  const files = filesOrStandardInput(names)
  return eachFile(
    args,
    files,
    options,
    async ({ bytes }) => `${toJsonText(await convert(bytes), files.length > 1 ? 0 : 2)}\n`,
  )
}

export async function transformFiles(args: Arguments): Promise<void> {
  const [source, ...files] = args.positionals
  const options = args.readingOptions()
  const template = (await loadTemplate(source)) as Template
  compileTemplate(template, readSettings(options))
  await printJson(args, files, options, (xml) => transform(xml, template, options))
}

export async function json(args: Arguments): Promise<void> {
  const options = { ...args.readingOptions(), arrays: args.list('array'), ordered: args.has('ordered') }
  asUsage(() => toJsonSync('<_/>', { arrays: options.arrays }))
  await printJson(args, args.positionals, options, (xml) => toJson(xml, options))
}

export async function infer(args: Arguments): Promise<void> {
  if (args.positionals.length > 1) throw new UsageError('infer takes one file')
  const options = { ...args.readingOptions(), ordered: true } as const
  await printJson(args, args.positionals, options, async (xml) => inferTemplate(await toJson(xml, options)))
}

export async function format(args: Arguments): Promise<void> {
  const options = { ...args.readingOptions(), indentSize: args.number('indent'), useTabs: args.has('tabs') }
  asUsage(() => readLayout(options))
  const files = filesOrStandardInput(args.positionals)
  if (['write', 'check', 'output'].filter((flag) => args.has(flag)).length > 1)
    throw new UsageError('give only one of --write, --check and --output')
  if (args.has('write') && files.includes(STANDARD_INPUT))
    throw new UsageError('--write needs files, not standard input')

  await eachFile(args, files, options, async ({ bytes, wasGzipped }, file) => {
    const text = await prettyPrint(bytes, options)
    if (!args.has('write') && !args.has('check')) return text
    if (bytes.equals(Buffer.from(text))) return ''
    if (args.has('check')) throw new Error('not formatted')
    await writeTo(file, async (output) => {
      await output.write(wasGzipped ? gzipSync(text) : text)
      return true
    })
    return ''
  })
}

export async function check(args: Arguments): Promise<void> {
  const options = { ...args.readingOptions(), strict: true }
  for (const file of filesOrStandardInput(args.positionals)) {
    // A stream with no records reads a file of any size to its end.
    await records(streamFile(file), ['*[false()]', ''], options)
      .next()
      .catch((fault) => reportFault(file, fault))
  }
}
