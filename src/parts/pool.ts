export { closePool } from '../pool/current.js'
export { pieceWorkers } from '../pool/piece-workers.js'
export { schedule } from '../pool/scheduler.js'
