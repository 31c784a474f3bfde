// For the commands that give one result for each file.
import { availableParallelism } from 'node:os'
import type { Chunk } from '../encodings/chunk.js'
import type { Job } from '../engine/reading.js'
import type { Tape } from '../engine/tape.js'
import { Sample } from '../explore/sample.js'
import type { Reader } from '../reading/dispatch.js'
import { runOnFile, tooLarge } from '../reading/whole.js'
import { filesOrStandardInput, type InputFile, withInput } from '../sources/files.js'
import { toJsonText } from '../writers/text.js'
import type { Arguments } from './arguments.js'
import { writeTo } from './output.js'
import { reportFault } from './report.js'
import { SAMPLE_BYTES, type Warnings } from './warnings.js'

type Work = (input: InputFile, file: string) => Promise<Chunk>

/** Works on a few files at once, so that the pool stays busy, and writes the results in order. */
export async function eachFile(args: Arguments, files: string[], work: Work, warnings?: Warnings): Promise<void> {
  const start = (file: string): Promise<{ text: Chunk } | { fault: unknown }> =>
    withInput(file, (input) => work(input, file)).then(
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
    return anyDone && (warnings?.judge() ?? true)
  })
}

function jsonLine(value: unknown, indent: number): string {
  try {
    return `${toJsonText(value, indent)}\n`
  } catch (error) {
    throw /string length/i.test(String(error)) ? tooLarge('the result is too large for one JSON text') : error
  }
}

/** Runs `job` on each file that it is given, which may have any size unless --max-bytes says otherwise. */
export function runnerFor<T>(
  args: Arguments,
  job: Job,
  reader: Reader<T>,
  warnings?: Warnings,
): (input: InputFile) => Promise<T> {
  const settings = args.has('max-bytes') ? job.settings : { ...job.settings, maxBytes: Infinity }
  const review = warnings?.review
  if (!review) return (input) => runOnFile(input, { ...job, settings }, reader)
  const watched = { program: review.program, watching: review.watching, settings }
  let hasSample = false
  return (input) => {
    const sample = new Sample(hasSample ? 0 : SAMPLE_BYTES)
    const read = (tape: Tape): T => {
      review.see(tape.sightings, 0)
      if (!hasSample) review.useSample(sample)
      hasSample = true
      return reader.read(tape)
    }
    return runOnFile(input, watched, { read }, (portion) => sample.add(portion))
  }
}

export function printJson(
  args: Arguments,
  names: string[],
  run: (input: InputFile) => Promise<unknown>,
  warnings?: Warnings,
): Promise<void> {
  const files = filesOrStandardInput(names)
  return eachFile(args, files, async (input) => jsonLine(await run(input), files.length > 1 ? 0 : 2), warnings)
}
