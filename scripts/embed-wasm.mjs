import { readFileSync } from 'node:fs'

const SUFFIX = '.wasm?base64'

/** A Rolldown and Vite plugin: importing `x.wasm?base64` gives the file as a string. */
export const embedWasm = {
  name: 'embed-wasm',
  enforce: 'pre',
  resolveId: (id) => (id.endsWith(SUFFIX) ? 'xmlsift-wasm' : null),
  load(id) {
    if (id !== 'xmlsift-wasm') return null
    return `export default '${readFileSync(new URL('../build/xmlsift.wasm', import.meta.url), 'base64')}'`
  },
}
