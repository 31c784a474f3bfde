// An event emitter for runtimes without `node:events`, which is its reference implementation.
import type { Emitter, EventName, Listener } from './emitter.js'

/** A listener that runs once is stored as a wrapper, which has the original as `listener`. */
type Stored = Listener & { listener?: Listener }

const LISTENERS = Symbol('listeners')
const MAX_LISTENERS = Symbol('maxListeners')
type OwnEmitter = Emitter & { [LISTENERS]?: Map<EventName, Stored[]>; [MAX_LISTENERS]?: number }

function store(emitter: OwnEmitter, event: EventName, listeners: Stored[]): OwnEmitter {
  emitter[LISTENERS] ??= new Map()
  if (listeners.length > 0) emitter[LISTENERS].set(event, listeners)
  else emitter[LISTENERS].delete(event)
  return emitter
}

function onlyOnce(emitter: Emitter, event: EventName, listener: Listener): Stored {
  let hasRun = false
  function wrapper(...args: unknown[]): void {
    if (hasRun) return
    hasRun = true
    emitter.removeListener(event, wrapper)
    listener.apply(emitter, args)
  }
  return Object.assign(wrapper, { listener })
}

function addListener(this: OwnEmitter, event: EventName, listener: Listener): Emitter {
  return store(this, event, [...this.rawListeners(event), listener])
}

function removeListener(this: OwnEmitter, event: EventName, listener: Listener): Emitter {
  const all: Stored[] = this.rawListeners(event)
  const last = all.map((stored) => stored === listener || stored.listener === listener).lastIndexOf(true)
  if (last >= 0) all.splice(last, 1)
  return store(this, event, all)
}

const methods: Emitter & ThisType<OwnEmitter> = {
  on: addListener,
  addListener,
  off: removeListener,
  removeListener,
  prependListener(event, listener) {
    return store(this, event, [listener, ...this.rawListeners(event)])
  },
  once(event, listener) {
    return this.on(event, onlyOnce(this, event, listener))
  },
  prependOnceListener(event, listener) {
    return this.prependListener(event, onlyOnce(this, event, listener))
  },
  removeAllListeners(event) {
    if (event !== undefined) return store(this, event, [])
    this[LISTENERS]?.clear()
    return this
  },
  emit(event, ...args) {
    const listeners = this.rawListeners(event)
    if (event === 'error' && listeners.length === 0) throw args[0]
    for (const listener of listeners) listener.apply(this, args)
    return listeners.length > 0
  },
  listeners(event) {
    return this.rawListeners(event).map((stored: Stored) => stored.listener ?? stored)
  },
  rawListeners(event) {
    return [...(this[LISTENERS]?.get(event) ?? [])]
  },
  listenerCount(event) {
    return this.rawListeners(event).length
  },
  eventNames() {
    return [...(this[LISTENERS]?.keys() ?? [])]
  },
  setMaxListeners(count) {
    this[MAX_LISTENERS] = count
    return this
  },
  getMaxListeners() {
    return this[MAX_LISTENERS] ?? 10
  },
}

/** An object that inherits from this is an emitter, with no constructor to call. */
export const emitterPrototype: object = methods
