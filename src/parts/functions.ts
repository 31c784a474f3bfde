export { isoDate } from '../functions/dates.js'
export { camelCase, snakeCase, titleCase } from '../functions/letter-case.js'
export { matches, PatternError, replace } from '../functions/patterns.js'
export { roundExactly } from '../functions/rounding.js'
