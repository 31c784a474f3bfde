import { isBundled } from '../../base/bundled.node.js'

// A bundle in ES module format cannot `require` Node's modules, and `getBuiltinModule` came only with Node 20.16.
const events: typeof import('node:events') | undefined =
  process.getBuiltinModule?.('node:events') ?? (isBundled() ? undefined : require('node:events'))

/** An object that inherits from this is an emitter, with no constructor to call. */
export const emitterPrototype: object =
  events?.EventEmitter.prototype ??
  (require('./emitter.portable.js') as typeof import('./emitter.portable.js')).emitterPrototype
