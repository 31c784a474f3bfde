export { isoDate } from '../engine/functions/dates.js'
export { camelCase, snakeCase, titleCase } from '../engine/functions/letter-case.js'
export { matches, PatternError, replace } from '../engine/functions/patterns.js'
export { roundExactly } from '../engine/functions/rounding.js'
