// Chooses the function that reads the values at one path of an outline.
import { SurveyFlag } from '../base/abi.js'
import type { Outline } from './outline.js'
import type { Conversion, Typing } from './typing.js'

/** Whole numbers that all have one width of at least this are codes, such as postcodes. */
const MIN_CODE_WIDTH = 4

function fittingConversion({ example, flags }: Outline): Conversion | undefined {
  const lacks = (flag: number): boolean => (flags & flag) === 0
  if (example === '') return undefined
  if (example.length >= MIN_CODE_WIDTH && lacks(SurveyFlag.hasNonCode)) return undefined
  if (lacks(SurveyFlag.hasNonDecimal)) return lacks(SurveyFlag.hasNonInteger) ? 'xs:integer' : 'xs:decimal'
  if (lacks(SurveyFlag.hasNonBoolean)) return 'xs:boolean'
  if (lacks(SurveyFlag.hasNonDate)) return lacks(SurveyFlag.hasTime) ? 'xs:date' : 'xs:dateTime'
  return undefined
}

/** One path may have several declarations, and its type must then hold the values of them all. */
function declaredConversion({ declarations = new Set() }: Outline): Conversion | undefined {
  const withValues = [...declarations].filter(({ content }) => content !== 'elements' && content !== 'empty')
  const conversions = new Set(withValues.map(({ conversion }) => conversion))
  if (conversions.has('xs:decimal')) conversions.delete('xs:integer')
  if (conversions.has('xs:dateTime')) conversions.delete('xs:date')
  return conversions.size === 1 ? [...conversions][0] : undefined
}

export function conversionFor(outline: Outline, typing: Typing): Conversion | undefined {
  if (typeof typing !== 'string') return declaredConversion(outline)
  if (typing === 'typed') return fittingConversion(outline)
  return typing === 'numbers' && outline.isNumeric ? 'number' : undefined
}
