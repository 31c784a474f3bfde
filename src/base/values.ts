/** Whether `value` is an object literal or has no prototype. It accepts other realms, since Jest runs tests in one. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}

/** Unlike `Object.hasOwn`, this costs nothing in a `for...in` loop, where V8 knows the answer. */
// biome-ignore lint/suspicious/noPrototypeBuiltins: V8 optimizes only this form
export const isOwnKey = (object: object, key: string): boolean => Object.prototype.hasOwnProperty.call(object, key)

/** Makes `key` an own property, even `__proto__` or a name that a frozen prototype holds. */
export function setOwn(target: Record<string, unknown>, key: string, value: unknown): void {
  if (key in Object.prototype) {
    Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true })
  } else {
    target[key] = value
  }
}

export const firstRepeated = (names: readonly string[]): string | undefined =>
  names.find((name, at) => names.indexOf(name) < at)

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
