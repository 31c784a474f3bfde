// What shards and receipts really hold.

import type { ErrorData } from '../base/error-data.js'
import { describe, wrongType } from '../base/errors.js'
import type { State } from '../engine/record-stream.js'
import { unitsOf } from '../reading/parallel/cuts.js'
import type { Receipt, Shard } from './types.js'

export const VERSION = 1

/** What all the shards of a file share. */
export interface Plan {
  readonly size: number
  readonly count: number
  readonly shardBytes: number
  /** Absent if there is one shard. */
  readonly cutting?: CutRule | undefined
}

export interface CutRule {
  readonly encoding: string
  /** The bytes of "<" and the name of the element to cut at. */
  readonly tag: readonly number[]
  /** How far a cut is looked for. */
  readonly reach: number
}

export interface CutState extends State {
  /** How many came before. */
  readonly records: number
}

export interface Position extends CutState {
  readonly byte: number
}

/** A guess, from which all is measured relatively. Without a byte, the shard looks for its own cut. */
export interface Guess extends CutState {
  readonly byte?: number | undefined
  readonly isGuess: true
}

export type Start = 'start' | 'end' | Guess | (Position & { readonly isGuess?: undefined })

export interface ShardData extends Shard {
  readonly plan: Plan
  readonly start: Start
}

/** With neither an end nor a fault, nothing was read. */
export interface ReceiptData extends Receipt, ShardData {
  /** Of the file as the reader found it. */
  readonly size: number
  /** A hash of the template and the options. */
  readonly job: string
  readonly entityBytes: number
  readonly maxEntityBytes: number
  readonly end?: Position | 'end' | undefined
  readonly fault?: ErrorData | undefined
}

/** Where the range of a shard starts. Its records start at the first cut from there on. */
export function startOf({ size, count, shardBytes, cutting }: Plan, index: number): number {
  if (index === count) return size
  const byte = index * shardBytes
  return byte - (byte % unitsOf(cutting?.encoding ?? '').width)
}

/** Where the range of the next shard starts. */
export const limitOf = ({ plan, index }: ShardData): number => startOf(plan, index + 1)

/** Checks that `value` has the property `mark`, which tells a shard from a receipt, and this format. */
export function checkMessage(name: string, from: string, value: unknown, mark: keyof ReceiptData): void {
  const { version, index, plan } = Object(value) as ShardData
  if (version !== undefined && version !== VERSION)
    throw new RangeError(`${name} has the format version ${describe(version)}, but this is ${VERSION}: split again`)
  if (!version || !(mark in (value as Shard)) || !Number.isInteger(index) || !(index >= 0 && index < plan?.count))
    throw wrongType(name, `what ${from} gave`, value)
}
