export { camelCase, snakeCase, titleCase } from '../functions/letter-case.js'
export { matches, PatternError, replace } from '../functions/patterns.js'
