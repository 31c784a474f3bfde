import { readFileSync } from 'node:fs'

const ID = 'xmlsift-wasm'
// Node and V8 copy a long file or literal several times over, each time into fresh memory, which shows in a
// cold start. Smaller ones reuse the same memory.
const PIECE_SIZE = 4096
const PIECES_PER_FILE = 30

/**
 * A Rolldown and Vite plugin: importing `x.wasm?base64` gives a function that returns the file as base64 pieces.
 * With `split`, they are in CommonJS files of their own, which load when it is called.
 */
export const embedWasm = ({ split = false } = {}) => ({
  name: 'embed-wasm',
  enforce: 'pre',
  resolveId(id, importer) {
    if (importer === ID) return { id, external: true }
    return id.endsWith('.wasm?base64') ? ID : null
  },
  load(id) {
    if (id !== ID) return null
    const base64 = readFileSync(new URL('../build/xmlsift.wasm', import.meta.url), 'base64')
    const pieces = base64.match(new RegExp(`.{1,${PIECE_SIZE}}`, 'g'))
    if (!split) return `export default () => ${JSON.stringify(pieces)}`
    const parts = []
    while (pieces.length > 0) {
      const fileName = `wasm-${parts.length}.js`
      this.emitFile({
        type: 'asset',
        fileName,
        source: `module.exports = ${JSON.stringify(pieces.splice(0, PIECES_PER_FILE))}\n`,
      })
      parts.push(`require('./${fileName}')`)
    }
    return `export default () => [].concat(${parts.join(', ')})`
  },
})
