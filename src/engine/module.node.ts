import { isBundled } from '../base/bundled.node.js'

function fromFile(): WebAssembly.Module {
  // A test runner's mock of fs does not reach the first of these.
  const fs: typeof import('node:fs') = process.getBuiltinModule?.('node:fs') ?? require('node:fs')
  return new WebAssembly.Module(fs.readFileSync(`${__dirname}/../xmlsift.wasm`))
}

/** From the package's own file, which starts 3 ms sooner than a copy in JavaScript does. */
export function loadModule(): WebAssembly.Module {
  try {
    if (!isBundled()) return fromFile()
  } catch {
    // The file was left out of a deployment, or may not be read.
  }
  return (require('../portable/engine/module.portable.js') as typeof import('./module.portable.js')).loadModule()
}
