// The private content of shards and receipts. Users store these as JSON, so the property names must not change.

import type { ErrorData } from '../base/error-data.js'
import { describe, wrongType } from '../base/errors.js'
import type { ResumePoint } from '../engine/record-stream.js'
import { unitsOf } from '../reading/parallel/cuts.js'
import type { Receipt, Shard } from './types.js'

export const VERSION = 1

/** The description of a split, which is the same in every shard of a file. */
export interface Plan {
  readonly size: number
  readonly count: number
  readonly shardBytes: number
  /** How to find a cut between two shards. It is absent if there is only one shard. */
  readonly cutting?: CutRule | undefined
}

export interface CutRule {
  readonly encoding: string
  /** The bytes of "<" and the name of the element to cut at. */
  readonly tag: readonly number[]
  /** The maximum number of bytes to search for a cut. */
  readonly reach: number
}

export interface CutState extends ResumePoint {
  /** The number of records before this point. */
  readonly records: number
}

export interface Position extends CutState {
  readonly byte: number
}

/** A guessed start state, with relative lines and record counts. Without `byte`, the shard finds its own cut. */
export interface Guess extends CutState {
  readonly byte?: number | undefined
  readonly isGuess: true
}

export type Start = 'start' | 'end' | Guess | (Position & { readonly isGuess?: undefined })

export interface ShardData extends Shard {
  readonly plan: Plan
  readonly start: Start
}

/** A receipt with neither `end` nor `fault` means that the shard read nothing. */
export interface ReceiptData extends Receipt, ShardData {
  /** The size of the file when the shard was read. */
  readonly size: number
  /** A hash of the template and the options. */
  readonly job: string
  readonly entityBytes: number
  readonly maxEntityBytes: number
  readonly end?: Position | 'end' | undefined
  readonly fault?: ErrorData | undefined
}

/** Returns the first byte of a shard's range. Its records start at the first cut from there on. */
export function startOf({ size, count, shardBytes, cutting }: Plan, index: number): number {
  if (index === count) return size
  const byte = index * shardBytes
  return byte - (byte % unitsOf(cutting?.encoding ?? '').width)
}

/** Returns the first byte of the next shard's range. */
export const limitOf = ({ plan, index }: ShardData): number => startOf(plan, index + 1)

/** Checks the format version of a shard or receipt. The property `mark` tells the two apart. */
export function checkMessage(name: string, from: string, value: unknown, mark: keyof ReceiptData): void {
  const { version, index, plan } = Object(value) as ShardData
  if (version !== undefined && version !== VERSION)
    throw new RangeError(`${name} has the format version ${describe(version)}, but this is ${VERSION}: split again`)
  if (!version || !(mark in (value as Shard)) || !Number.isInteger(index) || !(index >= 0 && index < plan?.count))
    throw wrongType(name, `what ${from} gave`, value)
}
