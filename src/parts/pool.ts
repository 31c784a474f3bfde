export { closePool } from '../pool/current.js'
export { schedule } from '../pool/scheduler.js'
