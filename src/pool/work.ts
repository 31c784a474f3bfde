import { TemplateError, XmlError } from '../base/errors.js'
import { runJob } from '../engine/job.js'
import { readPiece } from '../reading/pieces.js'
import { isPiece, type Order, type Outcome, packFault } from './messages.js'

/** Carries out an order: on a worker, or on the calling thread if it turns out that there is none. */
export function work(order: Order): Outcome {
  try {
    if (isPiece(order)) return { piece: readPiece(order) }
    const start = performance.now()
    const tape = runJob(order.job, order.input)
    return { ms: performance.now() - start, tape: tape.copy() }
  } catch (error) {
    return error instanceof XmlError || error instanceof TemplateError ? { fault: packFault(error) } : { error }
  }
}
