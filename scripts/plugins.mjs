// Plugins for Rolldown and Vite.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { deflateRawSync } from 'node:zlib'

const WASM_ID = 'xmlsift-wasm'

/** Importing `x.wasm?base64` gives the engine, deflated, as base64. */
export const embedWasm = {
  name: 'embed-wasm',
  enforce: 'pre',
  resolveId: (id) => (id.endsWith('.wasm?base64') ? WASM_ID : null),
  load: (id) =>
    id === WASM_ID
      ? `export default '${deflateRawSync(readFileSync(new URL('../build/xmlsift.wasm', import.meta.url)), { level: 9 }).toString('base64')}'`
      : null,
}

/** Where `x.node.js` is imported, takes the first `x.<platform>.ts` that there is. */
export const twins = (platforms, only = /\.node\.js$/) => ({
  name: 'twins',
  enforce: 'pre',
  resolveId: (id, importer) =>
    only.test(id)
      ? platforms
          .map((platform) => resolve(dirname(importer), id.replace('.node.js', `.${platform}.ts`)))
          .find(existsSync)
      : null,
})
