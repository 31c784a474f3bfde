// Prints the peak memory of one case, in MB. Each runs in a process of its own.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { configure, records, transform, transformSync } from 'xmlsift'
import { hotelBytes, hotelTemplate, products, productTemplate } from './documents.mjs'

const peak = () => (process.resourceUsage().maxRSS * 1024) / 1e6

async function beyondInput(read) {
  const xml = hotelBytes(100e6)
  const before = process.memoryUsage.rss() / 1e6
  assert.ok(await read(xml))
  return peak() - before
}

const CASES = {
  worker: () => beyondInput((xml) => transform(xml, hotelTemplate)),
  sync: () => beyondInput((xml) => transformSync(xml, hotelTemplate)),
  scan: () => beyondInput((xml) => transformSync(xml, 'count(HotelSearch)')),
  camaro: () => beyondInput((xml) => createRequire(import.meta.url)('camaro').transform(xml, hotelTemplate)),

  async lambda() {
    process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE = '128'
    const { handler } = await import(process.argv[3])
    const event = JSON.parse(readFileSync(process.argv[4], 'utf8'))
    assert.equal((await handler(event)).statusCode, 200)
    return peak()
  },

  async stream() {
    configure({ threads: Number(process.argv[3]) })
    const block = Buffer.from(products(200))
    const blocks = Math.ceil(2e9 / block.length)
    function* source() {
      yield '<catalog>'
      for (let count = 0; count < blocks; count++) yield Buffer.from(block)
      yield '</catalog>'
    }
    let seen = 0
    for await (const _ of records(source(), productTemplate)) seen++
    assert.equal(seen, blocks * 200)
    return peak()
  },
}

console.log(String(await CASES[process.argv[2]]()))
process.exit()
