export { load } from './postgres/load.js'
export type { LoadOptions, PostgresClient } from './postgres/types.js'
