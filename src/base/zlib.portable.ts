/** A bundle may still run on a runtime that has it. */
export const loadZlib = (): typeof import('node:zlib') | undefined =>
  globalThis.process?.getBuiltinModule?.('node:zlib')
