// Validates option values. Each error names the option.
import { describe, wrongType } from '../base/errors.js'
import { isPlainObject } from '../base/values.js'

export function checkObject(name: string, value: unknown): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw wrongType(name, 'an object', value)
}

/** Checks the shape instead of using instanceof, since a signal may come from a polyfill or another realm. */
export const isSignal = (value: unknown): value is AbortSignal =>
  typeof (value as AbortSignal | null)?.aborted === 'boolean' &&
  typeof (value as AbortSignal).addEventListener === 'function'

export function booleanOption(name: string, value: unknown, fallback: boolean): boolean {
  if (value === undefined) return fallback
  if (typeof value !== 'boolean') throw wrongType(name, 'true or false', value)
  return value
}

export function integerOption(name: string, value: unknown, fallback: number, min: number, max = Infinity): number {
  if (value === undefined) return fallback
  if (typeof value !== 'number') throw wrongType(name, 'a number', value)
  if (!(value >= min && value <= max) || Math.floor(value) !== value) {
    const range = max === Infinity ? `${min} or more` : `from ${min} to ${max}`
    throw new RangeError(`${name} must be a whole number, ${range}, not ${value}`)
  }
  return value
}

export function choiceOption<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice
  const ErrorClass = typeof value === 'string' ? RangeError : TypeError
  throw new ErrorClass(`${name} must be one of ${choices.map(describe).join(', ')}, not ${describe(value)}`)
}

export function listOption(name: string, value: unknown): readonly unknown[] {
  if (value !== undefined && !Array.isArray(value)) throw wrongType(name, 'an array', value)
  return value ?? []
}

export function entriesOption(name: string, value: unknown): [string, unknown][] {
  if (value === undefined) return []
  if (!isPlainObject(value)) throw wrongType(name, 'a plain object', value)
  return Object.entries(value)
}

/** Rejects NUL, because the engine uses it to terminate strings. */
export function textOption(name: string, value: unknown): string {
  if (typeof value !== 'string' || value.includes('\0')) throw wrongType(name, 'a string without NUL', value)
  return value
}
