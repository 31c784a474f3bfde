import { once } from 'node:events'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { root } from '../../support/helpers.js'

const tools = join(root, 'test/e2e/tools')

export const toolPath = (path) => join(tools, 'node_modules', path)
export const nodePath = (major) => join(root, `.toolchain/node-linux-${major}/bin/node`)
export const requireTool = createRequire(join(tools, 'package.json'))

/** Serves on 127.0.0.1 until the test ends. Returns the host and port. */
export async function serve(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => {
    server.closeAllConnections()
    server.close()
  })
  return `127.0.0.1:${server.address().port}`
}

/** What app/smoke.cjs gives wherever it runs. */
export const SMOKE_RESULT = {
  small: [{ n: 1.5, t: 'É📦', m: true }],
  large: [300_000, 300_000],
  generated: { id: 'last' },
  signalled: 'x',
  html: ['éfj', 'ℤ'],
  legacy: '€',
  error: ['XML_MALFORMED', 2, 1, true],
  json: { a: { b: ['1', '2'] } },
  pretty: '<a>\n  <b />\n</a>\n',
  camaro: [{}, true],
  xml2js: { a: { _: 'é', $: { k: '1' }, b: [''] } },
  csv: 'value\n1\n2\n',
  sources: [
    'stop',
    ['1', '2'],
    ['1', '2'],
    'é',
    'é',
    'the body of source has already been read',
    'XML_MALFORMED',
    'XML_LIMIT',
    'XML_LIMIT',
    3,
  ],
  edited: '<a k="1">\n  <b>&lt;</b>\n</a>\n',
}
