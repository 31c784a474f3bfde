// Runs `check --xsd`.
import { withoutControls } from '../base/printable.js'
import type { ReadOptions } from '../options/types.js'
import { readSequentially } from '../reading/pipeline.js'
import { displayName } from '../sources/files.js'
import { chunksOf } from '../sources/read-source.js'
import { loadLibxml2 } from '../xsd/libxml2.js'
import { loadSchema } from '../xsd/schema.js'
import { type Arguments, UsageError } from './arguments.js'
import { filesOf } from './jobs.js'
import { warn } from './report.js'

export async function validateFiles(args: Arguments, xsd: string, options: ReadOptions): Promise<void> {
  // A missing package is not bad usage, as a bad schema is.
  await loadLibxml2()
  const schema = await loadSchema(xsd).catch((error) => {
    throw new UsageError(error.message)
  })
  const inputs = await filesOf(args, args.positionals)
  const results = readSequentially({ inputs }, async (source, index) => ({
    file: displayName(inputs.names[index]),
    problems: await schema.validate(chunksOf(source), options),
  }))
  for await (const { file, problems } of results)
    for (const { line, message } of problems) {
      warn(`${file}:${line}: ${withoutControls(message)}`)
      process.exitCode = 1
    }
}
