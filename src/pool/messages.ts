// What crosses between the calling thread and a worker.

import { TemplateError, XmlError } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import type { Job } from '../engine/reading.js'
import type { TapeData } from '../engine/tape.js'
import type { Piece, PieceResult } from '../reading/pieces.js'

/** One job and its input. */
export interface WholeOrder {
  readonly job: Job
  readonly input: Chunk
}

export type Order = WholeOrder | Piece

export const isPiece = (order: Order): order is Piece => 'like' in order

export interface WorkerData {
  readonly module: WebAssembly.Module
  /** Counts the tasks that the worker has finished, for a calling thread that is too busy to receive them. */
  readonly finished: Int32Array | undefined
}

/** Cloning an error would lose its class and fields. */
type FaultData =
  | Pick<XmlError, 'name' | 'message' | 'code' | 'line' | 'column'>
  | Pick<TemplateError, 'name' | 'message' | 'code' | 'path'>

export interface WholeAnswer {
  readonly tape: TapeData
  readonly ms: number
}

export type Answer = WholeAnswer | { readonly piece: PieceResult | undefined }

export type Outcome = Answer | { readonly fault: FaultData } | { readonly error: unknown }

export function packFault(error: XmlError | TemplateError): FaultData {
  return { ...error, message: error.message }
}

export function unpackFault(fault: FaultData): Error {
  return fault.name === 'XmlError'
    ? new XmlError(fault.message, fault.code, fault.line, fault.column)
    : new TemplateError(fault.message, fault.code, fault.path)
}
