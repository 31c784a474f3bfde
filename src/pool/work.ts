import { runJob } from '../engine/job.js'
import { TemplateError, XmlError } from '../errors.js'
import { type Order, type Outcome, packFault } from './messages.js'

/** Carries out an order: on a worker, or on the calling thread if it turns out that there is none. */
export function work({ job, input }: Order): Outcome {
  try {
    const start = performance.now()
    const tape = runJob(job, input)
    return { ms: performance.now() - start, tape: tape.copy() }
  } catch (error) {
    return error instanceof XmlError || error instanceof TemplateError ? { fault: packFault(error) } : { error }
  }
}
