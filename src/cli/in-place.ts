// `--write`, for the commands that give a new version of each file.

import { type InputFile, STANDARD_INPUT } from '../sources/files.js'
import { type Arguments, type Flags, UsageError } from './arguments.js'
import { writeTo } from './output.js'

export const WRITE_FLAG: Flags = { write: { help: 'Replace each file, atomically' } }

/** `others` are the flags that also say what becomes of the result. */
export function checkWrite(args: Arguments, files: readonly string[], others: readonly string[]): void {
  const flags = ['write', ...others]
  if (flags.filter((flag) => args.has(flag)).length > 1)
    throw new UsageError(`give only one of --${flags.slice(0, -1).join(', --')} and --${flags.at(-1)}`)
  if (args.has('write') && files.includes(STANDARD_INPUT))
    throw new UsageError('--write needs files, not standard input')
}

export function writeBack(file: string, input: InputFile, data: string | Uint8Array): Promise<void> {
  return writeTo(file, async (output) => {
    await output.write(input.wasGzipped() ? (await import('node:zlib')).gzipSync(data) : data)
    return true
  })
}
