/** Returns `undefined` in a browser, and where the runtime forbids reading the environment, as Deno may. */
export function environmentVariable(name: string): string | undefined {
  try {
    return globalThis.process.env[name]
  } catch {
    return undefined
  }
}
