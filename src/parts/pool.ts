export { closePool } from '../pool/current.js'
export { schedule } from '../reading/scheduler.js'
export { pieceWorkers } from '../reading/workers.node.js'
