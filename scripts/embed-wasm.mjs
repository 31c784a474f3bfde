import { readFileSync } from 'node:fs'

const ID = 'xmlsift-wasm'
/** Under 128 KiB, Node reads each file into the memory that the last one freed. */
const PIECE_SIZE = 120_000

/**
 * A Rolldown and Vite plugin: importing `x.wasm?base64` gives a function that returns the file as base64 pieces.
 * With `split`, each is a JSON module that is required only then, and that V8 parses faster than a literal.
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
    const pieces = base64.match(new RegExp(`.{1,${PIECE_SIZE}}`, 'g')).map((piece, index) => {
      if (!split) return JSON.stringify(piece)
      this.emitFile({ type: 'asset', fileName: `wasm-${index}.json`, source: JSON.stringify(piece) })
      return `require('./wasm-${index}.json')`
    })
    return `export default () => [${pieces.join(', ')}]`
  },
})
