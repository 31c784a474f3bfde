import { isBundled } from '../base/bundled.node.js'
import { loadFs } from '../base/unmocked.node.js'

/** Reads the wasm file without `readFileSync`, which under Jest may be mocked even before the import. */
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

/** Prefers the package's wasm file, which loads 3 ms faster than the copy embedded in JavaScript. */
export function loadModule(): WebAssembly.Module {
  try {
    if (!isBundled()) return fromFile()
  } catch {
    // The file is missing from the deployment or is not readable, so the embedded copy is used.
  }
  return (require('../portable/engine/module.portable.js') as typeof import('./module.portable.js')).loadModule()
}
