// The example's bundle under AWS's own runtime client, against a Runtime API of this test's.
import { spawn } from 'node:child_process'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { orders } from '../../bench/documents.mjs'
import { outputOf, root, scratchFolder } from '../support/helpers.js'
import { serve } from './support/tools.js'

const CLIENT = join(root, '.toolchain/lambda/node_modules/aws-lambda-ric/bin/index.mjs')

async function startFunction() {
  const example = join(root, 'examples/lambda')
  await outputOf('npm', ['run', 'build'], { cwd: example })
  const folder = scratchFolder()
  cpSync(join(example, 'dist'), folder, { recursive: true })

  let call
  let waiting
  let count = 0
  function deliver() {
    if (!waiting || !call?.event) return
    waiting.writeHead(200, {
      'content-type': 'application/json',
      'lambda-runtime-aws-request-id': `request-${count++}`,
      'lambda-runtime-deadline-ms': Date.now() + 60_000,
      'lambda-runtime-invoked-function-arn': 'arn:aws:lambda:local:0:function:orders',
    })
    waiting.end(JSON.stringify(call.event))
    waiting = call.event = undefined
  }
  const host = await serve(async (request, response) => {
    if (request.url.endsWith('/invocation/next')) {
      waiting = response
      return deliver()
    }
    const body = await text(request)
    response.writeHead(202).end()
    if (request.url.endsWith('/response')) call.resolve(JSON.parse(body))
    else call.reject(new Error(`${request.url}: ${body}`))
  })

  const env = {
    AWS_LAMBDA_RUNTIME_API: host,
    AWS_LAMBDA_FUNCTION_NAME: 'orders',
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '128',
  }
  const client = spawn(process.execPath, [CLIENT, 'handler.handler'], { cwd: folder, env, stdio: 'inherit' })
  client.on('exit', (status) => call?.reject(new Error(`the runtime client ended with ${status}`)))
  onTestFinished(() => client.kill())

  const peakMegabytes = () => (/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${client.pid}/status`))[1] * 1024) / 1e6
  async function invoke(event) {
    const { statusCode, body } = await new Promise((resolve, reject) => {
      call = { event, resolve, reject }
      deliver()
    })
    return [statusCode, JSON.parse(body)]
  }
  return { invoke, peakMegabytes }
}

const order = '<order id="1"><customer>Åsa</customer><line price="2"/><line price="0.5"/></order>'
const expected = { id: '1', customer: 'Åsa', total: 2.5 }

test('a cold call, warm calls, an error, then a good call', async () => {
  const { invoke } = await startFunction()
  const latin1 = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><orders>${order}</orders>`, 'latin1')
  expect(await invoke({ body: `<orders>${order}</orders>` })).toEqual([200, [expected]])
  expect(await invoke({ body: latin1.toString('base64'), isBase64Encoded: true })).toEqual([200, [expected]])
  expect(await invoke({ body: `<orders>${order.repeat(50_000)}</orders>` })).toEqual([
    200,
    Array(50_000).fill(expected),
  ])
  expect(await invoke({ body: '<orders>\n<order></orders>' })).toEqual([
    400,
    expect.objectContaining({ code: 'XML_MALFORMED', line: 2, column: 8 }),
  ])
  expect(await invoke({ body: null })).toEqual([
    400,
    expect.objectContaining({ message: expect.stringContaining('empty') }),
  ])
  expect(await invoke({ body: `<orders>${order}</orders>` })).toEqual([200, [expected]])
})

test('the charset outranks the declaration, a damaged body is refused, and so is too large a reply', async () => {
  const { invoke } = await startFunction()
  const latin1 = Buffer.from(`<?xml version="1.0" encoding="UTF-8"?><orders>${order}</orders>`, 'latin1')
  const event = {
    headers: { 'Content-Type': 'text/xml; charset="ISO-8859-1"' },
    body: latin1.toString('base64'),
    isBase64Encoded: true,
  }
  expect(await invoke(event)).toEqual([200, [expected]])
  expect(await invoke({ ...event, body: latin1.toString(), isBase64Encoded: false })).toMatchObject([
    415,
    { code: 'XML_ENCODING' },
  ])
  expect(await invoke({ ...event, headers: { 'content-type': 'text/xml; charset=none' } })).toMatchObject([
    400,
    { code: 'XML_ENCODING' },
  ])
  expect(await invoke({ body: `<orders>${'<order/>'.repeat(200_000)}</orders>` })).toMatchObject([
    413,
    { code: 'REPLY_TOO_LARGE' },
  ])
})

test('a gzipped body is read, up to a limit', async () => {
  const { invoke } = await startFunction()
  const gzipped = (xml) => ({ body: gzipSync(xml).toString('base64'), isBase64Encoded: true })
  expect(await invoke(gzipped(`<orders>${order}</orders>`))).toEqual([200, [expected]])
  expect(await invoke(gzipped(Buffer.alloc(1e8, ' ')))).toMatchObject([413, { code: 'XML_LIMIT' }])
})

test('a 5 MB document fits the smallest function', async () => {
  const { invoke, peakMegabytes } = await startFunction()
  // As text: in base64 it would pass Lambda's limit of 6 MB for an event.
  const body = orders(19_200)
  expect(body.length).toBeGreaterThan(5e6)
  const [status, result] = await invoke({ body })
  expect([status, result.length]).toEqual([200, 19_200])
  expect(peakMegabytes()).toBeLessThan(110)
})
