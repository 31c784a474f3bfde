export { closePool, hasWorkers, runOnWorker } from '../pool/pool.js'
