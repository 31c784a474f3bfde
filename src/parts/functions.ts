export { camelCase, roundExactly, snakeCase, titleCase } from '../engine/functions/answers.js'
export { isoDate } from '../engine/functions/dates.js'
export { matches, PatternError, replace } from '../engine/functions/patterns.js'
