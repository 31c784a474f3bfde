// Parses a document into the result of xml2js, synchronously or without blocking the event loop.

import { Instruction, Purpose, Verbatim } from '../../base/abi.js'
import { XmlError } from '../../base/errors.js'
import { allAtOnce, loadSlices } from '../../base/steps.js'
import { asChunk, type Chunk } from '../../encodings/chunk.js'
import { runJob } from '../../engine/job.js'
import { instruction } from '../../engine/program.js'
import type { Job } from '../../engine/reading.js'
import type { Tape } from '../../engine/tape.js'
import { readSettings, type Settings } from '../../options/settings.js'
import { dispatch } from '../../reading/whole/dispatch.js'
import { loadSourceEdits } from '../load-source-edits.js'
import { build, hasNoElement } from './build.js'
import { htmlEntities } from './entities.js'
import { hasTextNodes, type Rules } from './options.js'

/** Any value with a `toString` method. Bytes are decoded by their byte order mark or XML declaration. */
export type ConvertibleToString = { toString(): string }

let settings: Settings | undefined

function jobFor(rules: Rules): Job {
  settings ??= readSettings({ whitespace: 'preserve', entities: htmlEntities(), limits: { maxDepth: 2 ** 30 } })
  const form = hasTextNodes(rules) ? Verbatim.inPieces : Verbatim.joined
  return { program: instruction(Instruction.verbatim, form) + instruction(Purpose.json), settings }
}

function toInput(xml: unknown): Chunk {
  if (xml === undefined || xml === null) throw new TypeError(`xml must be a string or bytes, not ${xml}`)
  return asChunk(xml) ?? String(xml)
}

/** Replaces the hint about the `encoding` option, which `xmlsift/xml2js` does not have. */
function withOwnAdvice(error: unknown): unknown {
  if (!(error instanceof XmlError && error.code === 'XML_ENCODING')) return error
  const message = error.message.replace(
    /; [^;]* the encoding option.*/,
    '; decode the bytes yourself, and pass the string',
  )
  return new XmlError(message, error.code, error.line, error.column)
}

/** Returns the job to retry after an error in the DOCTYPE, which xml2js never reads. Other errors are rethrown. */
function withoutDoctype(job: Job, error: unknown): Job {
  if (!(error instanceof XmlError && error.isInDoctype)) throw withOwnAdvice(error)
  return { ...job, settings: { ...job.settings, dtd: false } }
}

/** Throws the original `error` if skipping a broken DOCTYPE has skipped the root element too. */
function withRoot(tape: Tape, error: unknown): Tape {
  if (hasNoElement(tape)) throw error
  return tape
}

/**
 * Returns the input to retry, since xml2js never reads what follows the root, and takes keywords in any letter case.
 * Rethrows `error` if neither changes the input.
 */
function repaired(input: Chunk, error: unknown): Chunk {
  if (!(error instanceof XmlError) || error.code === 'XML_LIMIT') throw error
  const { untilRootEnd, withCapitalKeywords } = loadSourceEdits()
  const shorter = untilRootEnd(input)
  const changed = withCapitalKeywords(shorter ?? input) ?? shorter
  if (changed === undefined) throw error
  return changed
}

/** Any comment ends a text node here, but an empty one does not in xml2js. Returns the input without those, if any. */
function withoutEmptyComments(input: Chunk, rules: Rules): Chunk | undefined {
  if (!hasTextNodes(rules)) return undefined
  const searchable =
    typeof input === 'string' ? input : globalThis.Buffer?.from(input.buffer, input.byteOffset, input.length)
  return searchable?.includes('<!---->') === false ? undefined : loadSourceEdits().withoutEmptyComments(input)
}

function tapeSync(job: Job, input: Chunk): Tape {
  try {
    return runJob(job, input)
  } catch (error) {
    return withRoot(runJob(withoutDoctype(job, error), input), error)
  }
}

function tapeAsync(job: Job, input: Chunk): Promise<Tape> {
  const run = async (given: Job): Promise<Tape> => dispatch(given, input, {}, { read: (tape) => tape.owned() })
  return run(job).catch(async (error) => withRoot(await run(withoutDoctype(job, error)), error))
}

export function readSync(xml: unknown, rules: Rules): unknown {
  const job = jobFor(rules)
  let input = toInput(xml)
  let tape: Tape
  try {
    tape = tapeSync(job, input)
  } catch (error) {
    input = repaired(input, error)
    tape = tapeSync(job, input)
  }
  const joined = withoutEmptyComments(input, rules)
  return allAtOnce(build((joined ? tapeSync(job, joined) : tape).owned(), rules))
}

export async function readAsync(xml: unknown, rules: Rules): Promise<unknown> {
  const job = jobFor(rules)
  let input = toInput(xml)
  const tape = await tapeAsync(job, input).catch((error) => {
    input = repaired(input, error)
    return tapeAsync(job, input)
  })
  const joined = withoutEmptyComments(input, rules)
  return loadSlices().inSlices(build(joined ? await tapeAsync(job, joined) : tape, rules), undefined)
}
