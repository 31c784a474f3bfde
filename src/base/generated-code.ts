let isAllowed = true

/** A plain "__proto__" would set the prototype. */
export const literalKey = (key: string): string => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key))

/** `undefined` under a content security policy, or --disallow-code-generation-from-strings. */
export function compileFunction<Made>(parameters: readonly string[], body: string): Made | undefined {
  try {
    return isAllowed ? (new Function(...parameters, body) as Made) : undefined
  } catch {
    isAllowed = false
    return undefined
  }
}
