import type { Chunk } from '../encodings/chunk.js'
import type { Files } from '../sources/files.js'
import { writeFile } from '../writers/output/file.js'
import { findTarget } from '../writers/output/target.js'
import type { Output } from '../writers/write.js'
import type { Arguments } from './arguments.js'
import { clearProgressForOutput } from './progress.js'
import { writeStdout } from './standard-streams.js'
import type { Warnings } from './warnings.js'

export const standardOutput: Output = {
  async write(data) {
    if (data.length === 0) return
    clearProgressForOutput()
    await writeStdout(data)
  },
  keep() {},
  undo: () => false,
}

/** Writes to standard output or to the file of -o. That file is replaced only if `produce` returns true. */
export async function writeTo(args: Arguments, produce: (output: Output) => Promise<boolean>): Promise<void> {
  const path = args.text('output') ?? '-'
  const target = path === '-' ? 1 : findTarget(path)
  await (target === 1 ? produce(standardOutput) : writeFile(path, target, produce))
}

export const printAll = (
  args: Arguments,
  files: Files,
  results: AsyncIterable<Chunk> | Chunk[],
  warnings?: Warnings,
): Promise<void> =>
  writeTo(args, async (output) => {
    for await (const text of results) await output.write(text)
    return files.hasAnyGood && (warnings?.finish() ?? true)
  })
