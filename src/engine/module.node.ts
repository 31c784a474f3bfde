import { isBundled } from '../base/bundled.node.js'
import { loadFs } from '../base/unmocked.node.js'

/** It does without `readFileSync`, which under Jest may be a mock even before the import. */
function fromFile(): WebAssembly.Module {
  const fs = loadFs()
  const descriptor = fs.openSync(`${__dirname}/../xmlsift.wasm`, 'r')
  try {
    const bytes = new Uint8Array(fs.fstatSync(descriptor).size)
    for (let at = 0, length = 1; at < bytes.length && length > 0; at += length)
      length = fs.readSync(descriptor, bytes, at, bytes.length - at, at)
    return new WebAssembly.Module(bytes)
  } finally {
    fs.closeSync(descriptor)
  }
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
