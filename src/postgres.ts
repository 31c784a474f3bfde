export { load } from './postgres/run.js'
export type { LoadOptions, PostgresClient } from './postgres/types.js'
