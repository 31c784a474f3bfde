// What crosses between the calling thread and a worker.
import type { Job } from '../engine/reading.js'
import type { TapeData } from '../engine/tape.js'
import { TemplateError, XmlError } from '../errors.js'
import type { Chunk } from '../input/chunk.js'

export interface Task {
  readonly job: Job
  readonly input: Chunk
}

/** Cloning an error would lose its class and fields. */
type FaultData =
  | Pick<XmlError, 'name' | 'message' | 'code' | 'line' | 'column'>
  | Pick<TemplateError, 'name' | 'message' | 'code' | 'path'>

/** `buffer` is the input's, on its way back to be used again. */
export type Outcome = { readonly buffer: ArrayBuffer | undefined } & (
  | { readonly tape: TapeData }
  | { readonly fault: FaultData }
)

export function packFault(error: XmlError | TemplateError): FaultData {
  return { ...error, message: error.message }
}

export function unpackFault(fault: FaultData): Error {
  return fault.name === 'XmlError'
    ? new XmlError(fault.message, fault.code, fault.line, fault.column)
    : new TemplateError(fault.message, fault.code, fault.path)
}

/** Worker threads, as the pool uses them. */
export interface Workers {
  run(task: Task, transferList: ArrayBuffer[], signal?: AbortSignal): Promise<Outcome>
  destroy(): Promise<void>
}
