import { isBundled } from '../../base/bundled.node.js'

/** An object that inherits from this is an emitter. A bundle in ES module format cannot `require` Node's own. */
export const emitterPrototype: object = isBundled()
  ? (require('./emitter.portable.js') as typeof import('./emitter.portable.js')).emitterPrototype
  : (require('node:events') as typeof import('node:events')).EventEmitter.prototype
