/** Returns `node:zlib` if the runtime has it, without an import that a bundler would try to resolve. */
export const loadZlib = (): typeof import('node:zlib') | undefined =>
  globalThis.process?.getBuiltinModule?.('node:zlib')
