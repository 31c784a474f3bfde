export type EventName = string | symbol
// biome-ignore lint/suspicious/noExplicitAny: each event has its own arguments
export type Listener = (...args: any[]) => void

/** The methods of Node's `EventEmitter`, declared here so that the types need no `@types/node`. */
export interface Emitter {
  on(event: EventName, listener: Listener): this
  addListener(event: EventName, listener: Listener): this
  prependListener(event: EventName, listener: Listener): this
  once(event: EventName, listener: Listener): this
  prependOnceListener(event: EventName, listener: Listener): this
  off(event: EventName, listener: Listener): this
  removeListener(event: EventName, listener: Listener): this
  removeAllListeners(event?: EventName): this
  emit(event: EventName, ...args: unknown[]): boolean
  listeners(event: EventName): Listener[]
  rawListeners(event: EventName): Listener[]
  listenerCount(event: EventName): number
  eventNames(): EventName[]
  setMaxListeners(count: number): this
  getMaxListeners(): number
}
