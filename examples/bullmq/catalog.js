import { appendFileSync, writeFileSync } from 'node:fs'

const product = (id) => `  <product id="${id}"><name>Cup, no. ${id}</name><price>${(id % 900) / 4}</price></product>\n`
const products = (from, count) => Array.from({ length: count }, (_, index) => product(from + index)).join('')

/** Writes a catalog of `blocks` megabytes or so. Its middle is commented out, so a guessed cut there is wrong. */
export function writeCatalog(path, blocks) {
  const perBlock = 12_000
  writeFileSync(path, '<catalog>\n')
  for (let block = 0; block < blocks; block++) {
    const text = products(block * perBlock, perBlock)
    appendFileSync(path, block >= blocks * 0.4 && block < blocks * 0.6 ? `<!--\n${text}-->\n` : text)
  }
  appendFileSync(path, '</catalog>\n')
}
