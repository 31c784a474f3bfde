let isAllowed = true

/** Quotes a key for an object literal. "__proto__" is written as a computed key, or it would set the prototype. */
export const literalKey = (key: string): string => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key))

/** Returns `undefined` if a content security policy or --disallow-code-generation-from-strings forbids it. */
export function compileFunction<Made>(parameters: readonly string[], body: string): Made | undefined {
  try {
    return isAllowed ? (new Function(...parameters, body) as Made) : undefined
  } catch {
    isAllowed = false
    return undefined
  }
}
