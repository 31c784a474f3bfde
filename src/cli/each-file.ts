// For the commands that give one result for each file.
import { availableParallelism } from 'node:os'
import { readSettings } from '../options/settings.js'
import type { ReadOptions } from '../options/types.js'
import type { Arguments } from './arguments.js'
import { filesOrStandardInput, readWhole, type WholeFile } from './input.js'
import { toJsonText, writeTo } from './output.js'
import { reportFault } from './report.js'

type Work = (input: WholeFile, file: string) => Promise<string>

/** Works on a few files at once, so that the pool stays busy, and writes the results in order. */
export async function eachFile(args: Arguments, files: string[], options: ReadOptions, work: Work): Promise<void> {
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

export function printJson(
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
