// Tests often mock `fs.readFileSync` to supply their XML, and Node reads every module through that function.
import { isBundled } from './bundled.node.js'

/** Prefers `getBuiltinModule`, which bypasses a test runner's mock of the whole module. */
export const loadFs = (): typeof import('node:fs') => process.getBuiltinModule?.('node:fs') ?? require('node:fs')

// The current `readFileSync` has just loaded this file, so it can load the package's other files too.
const originalReadFileSync = isBundled() ? undefined : loadFs().readFileSync

/** Runs `load` with `fs.readFileSync` as it was at import. The build wraps each lazy `require` in this. */
export function unmocked<T>(load: () => T): T {
  const fs = originalReadFileSync && loadFs()
  if (!fs || fs.readFileSync === originalReadFileSync) return load()
  const mock = fs.readFileSync
  fs.readFileSync = originalReadFileSync
  try {
    return load()
  } finally {
    fs.readFileSync = mock
  }
}
