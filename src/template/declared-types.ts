// An expression that is one call of an xs: function, such as xs:decimal(price), has a declared type.
import { describe } from '../base/errors.js'
import type { ValueType } from '../engine/engine.js'

export type XPathType = 'string' | 'number' | 'boolean'
export type DeclaredType = Exclude<ValueType, XPathType>

export const isDeclared = (type: string): type is DeclaredType => type.startsWith('xs')

/** The JavaScript type of a value that is not null. */
export function scalarType(type: ValueType): XPathType {
  if (!isDeclared(type)) return type
  return type === 'xsInteger' ? 'number' : type === 'xsBoolean' ? 'boolean' : 'string'
}

export function whyInvalid(type: DeclaredType, text: string): string {
  const value = describe(text)
  if (type === 'xsDecimal') return `${value} is not a decimal such as -12.50`
  if (type === 'xsBoolean') return `${value} is not true, false, 1 or 0`
  if (type !== 'xsInteger') return `${value} is not a date`
  if (!/^[+-]?\d+(\.\.\.)?$/.test(text)) return `${value} is not an integer`
  return `${value} has more digits than a number holds; use xs:decimal() to keep them all`
}
