export type { SchemaOptions } from './options/types.js'
export { loadSchema, type Problem, type Schema, type ValidateOptions } from './xsd/schema.js'
