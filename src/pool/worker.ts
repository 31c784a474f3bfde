import { runJob } from '../engine/job.js'
import { TemplateError, XmlError } from '../errors.js'
import { type Outcome, packFault, type Task } from './messages.js'

function work({ job, input }: Task): Outcome {
  const buffer = typeof input === 'string' ? undefined : (input.buffer as ArrayBuffer)
  try {
    return { buffer, tape: runJob(job, input).copy() }
  } catch (error) {
    if (error instanceof XmlError || error instanceof TemplateError) return { buffer, fault: packFault(error) }
    throw error
  }
}

/** What piscina calls on a worker. A call with no task only serves to have one started. */
export function run(task: Task | undefined): unknown {
  if (!task) return undefined
  const outcome = work(task)
  const buffers = 'tape' in outcome ? [outcome.tape.words.buffer, outcome.tape.numbers.buffer] : []
  if (outcome.buffer) buffers.push(outcome.buffer)
  const { move, transferableSymbol, valueSymbol } = require('piscina') as typeof import('piscina')
  return move({ [transferableSymbol]: buffers, [valueSymbol]: outcome } as never)
}
