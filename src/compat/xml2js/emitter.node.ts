import { EventEmitter } from 'node:events'

/** An object that inherits from this is an emitter, with no constructor to call. */
export const emitterPrototype: object = EventEmitter.prototype
