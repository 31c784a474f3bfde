// Tests often mock `fs.readFileSync` to supply their XML, and Node reads every module through that function.
import { isBundled } from './bundled.node.js'

/** A test runner's mock of the whole module does not reach the first of these. */
export const loadFs = (): typeof import('node:fs') => process.getBuiltinModule?.('node:fs') ?? require('node:fs')

// It has just read this file, so it is one that can read the others.
const originalReadFileSync = isBundled() ? undefined : loadFs().readFileSync

/** Runs `load` with the `fs.readFileSync` of the time of the import. The build puts each late `require` in this. */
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
