/** Returns `node:fs` if the runtime has it, without an import that a bundler would try to resolve. */
export const loadFs = (): typeof import('node:fs') | undefined => globalThis.process?.getBuiltinModule?.('node:fs')
