// On the built package, since a worker needs its files.
import { cpSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { defaultThreads } from '../../src/pool/current.js'
import { anyDocument, readOptions } from '../support/documents.js'
import { inOwnProcess, outcomeOf, root, run, scratchFolder } from '../support/helpers.js'
import { template } from '../support/templates.js'

const built = createRequire(import.meta.url)('xmlsift')
afterAll(() => built.destroy())

const onWorker = (options) => ({ ...options, worker: true })

test('a worker answers as the calling thread does', async () => {
  let workers = 0
  process.on('worker', () => workers++)
  await fc.assert(
    fc.asyncProperty(anyDocument, template, readOptions, fc.boolean(), async (xml, each, options, asBytes) => {
      const input = asBytes ? Buffer.from(xml) : xml
      for (const [name, ...args] of [
        ['transform', input, each],
        ['toJson', input],
        ['prettyPrint', input],
      ])
        expect(await outcomeOf(() => built[name](...args, onWorker(options)))).toEqual(
          outcomeOf(() => built[`${name}Sync`](...args, options)),
        )
    }),
  )
  expect(workers).toBeGreaterThan(0)
})

test('a worker takes preserve and keepLineComments, and forgets them', async () => {
  const xml = '<a><b><c/></b><!--d--></a>'
  for (const options of [{ preserve: ['b'], keepLineComments: true }, { preserve: ['a'] }, {}])
    expect(await built.prettyPrint(xml, onWorker(options))).toBe(built.prettyPrintSync(xml, options))
})

test.each([
  '\uFEFF<a/>',
  '\uFEFF\uFEFF<a/>',
  '<a>\uD800</a>',
  '<\0a\0/\0>\0',
  '',
  '<?xml version="1.0" encoding="latin1"?><a>é</a>',
])('the string %j means the same on a worker', async (xml) => {
  for (const options of [{}, { strict: true }, { encoding: 'latin1' }])
    expect(await outcomeOf(() => built.toJson(xml, onWorker(options)))).toEqual(
      outcomeOf(() => built.toJsonSync(xml, options)),
    )
})

test('errors keep their class', async () => {
  await expect(built.toJson('<a>', onWorker())).rejects.toBeInstanceOf(built.XmlError)
  await expect(built.transform('<a>(</a>', 'matches(a, a)', onWorker())).rejects.toBeInstanceOf(built.TemplateError)
})

test('the caller may change its bytes, template and options as soon as the call returns', async () => {
  const [bytes, each, options] = [Buffer.from('<a>1</a>'), { v: 'concat(a, $v)' }, onWorker({ variables: { v: 'x' } })]
  const pending = built.transform(bytes, each, options)
  bytes.fill(0)
  each.v = '2'
  options.variables.v = 'y'
  expect(await pending).toEqual({ v: '1x' })
})

test('one signal stops running and queued jobs, and the others finish', async () => {
  const outcomes = await inOwnProcess(async (x) => {
    const xml = `<a>${'<b/>'.repeat(5000)}</a>`
    const controller = new AbortController()
    const endless = Array.from({ length: 15 }, () =>
      x.transform(xml, 'count(//b[following::b[following::b[following::c]]])', controller).catch((reason) => reason),
    )
    const other = x.transform(xml, 'count(//b)', { signal: new AbortController().signal })
    setTimeout(() => controller.abort('enough'), 400)
    return [
      ...new Set(await Promise.all(endless)),
      await other,
      await x.toJson('<a/>', controller).catch((reason) => reason),
    ]
  })
  expect(outcomes).toEqual(['enough', 5000, 'enough'])
})

test('what starts a worker follows from the call, whatever ran before it', async () => {
  const started = await inOwnProcess(async (x, workers) => {
    const document = (count) => `<a>${'<b>text</b>'.repeat(count)}</a>`
    const costly = (count, options) => x.transform(document(count), 'count(//b[count(following::b) = 1])', options)
    const drain = async (items) => {
      for await (const _ of items);
    }
    const cases = {
      smallBurst: () => Promise.all(Array.from({ length: 500 }, () => x.toJson(document(10)))),
      awaitedInTurn: async () => [await costly(500), await costly(500), await costly(500)],
      costlyBurst: () => Promise.all([costly(500), costly(500)]),
      large: () => x.toJson(document(200_000)),
      largeKeptHere: () => x.prettyPrint(document(200_000), { worker: false }),
      smallSentAway: () => costly(1, { worker: true }),
      longStream: () => drain(x.toCsv(document(3_100_000), ['a/b', { b: '.' }])),
      longStreamKeptHere: () => drain(x.toCsv(document(3_100_000), ['a/b', { b: '.' }], { worker: false })),
      shortStream: () => drain(x.toCsv(document(500_000), ['a/b', { b: '.' }])),
    }
    const names = []
    for (const [name, call] of Object.entries(cases)) {
      const before = workers()
      await call()
      await x.destroy()
      await new Promise(setImmediate)
      if (workers() > before) names.push(name)
    }
    return names
  })
  expect(started).toEqual(['costlyBurst', 'large', 'smallSentAway', 'longStream'])
  await expect(built.toJson('<a/>', { worker: 'yes' })).rejects.toThrow('worker must be')
})

test('a signal stops a small input that the dtd option makes large', async () => {
  const outcome = await inOwnProcess((x) => {
    const options = { dtd: `<!ENTITY e "${'<b/>'.repeat(20_000)}">`, signal: AbortSignal.timeout(100) }
    return x.transform('<a>&e;</a>', 'count(//b[preceding::b[preceding::c]])', options).catch((error) => error.name)
  })
  expect(outcome).toBe('TimeoutError')
})

test('a wrong XMLSIFT_THREADS is a warning, and rejects no call', async () => {
  const script = `require('xmlsift').transform('<a>1</a>', 'a', { worker: true }).then(console.log)`
  const env = { XMLSIFT_THREADS: 'auto' }
  const { status, stdout, stderr } = await run(process.execPath, ['-e', script], { cwd: root, env })
  expect([status, stdout]).toEqual([0, '1\n'])
  expect(stderr).toContain('[XMLSIFT_BAD_THREADS] Warning: XMLSIFT_THREADS must be a whole number, not "auto"')
})

test('configure and destroy let pending calls finish', async () => {
  const result = await inOwnProcess(async (x, workers) => {
    const call = () => x.transform(`<a>${'<b/>'.repeat(600_000)}</a>`, 'count(//b)')
    x.configure({ threads: 1 })
    const pending = [call(), call(), call()]
    x.configure({ threads: 0 })
    pending.push(call())
    await x.destroy()
    return [await Promise.all(pending), workers()]
  })
  expect(result).toEqual([Array(4).fill(600_000), 1])
  expect(() => built.configure({ threads: 1.5 })).toThrow('threads')
})

test('the shared calls of a burst, which reuse their copies, each get their own answer', async () => {
  const [wrong, workers] = await inOwnProcess(async (x, started) => {
    const bytes = Buffer.from(`<a><i>00000</i>${'<b>text</b>'.repeat(3000)}</a>`)
    const call = (_, index) => {
      bytes.write(String(index).padStart(5, '0'), 6)
      return x.transform(bytes, { i: 'number(a/i)', n: 'count(//b[. = "x"])' }).then(({ i }) => i !== index)
    }
    let count = 0
    for (let round = 0; round < 4; round++)
      count += (await Promise.all(Array.from({ length: 900 }, call))).filter(Boolean).length
    return [count, started()]
  })
  expect([wrong, workers > 0]).toEqual([0, true])
})

test('requests that come in one by one reach a worker', async () => {
  const workers = await inOwnProcess(async (x, started) => {
    const xml = `<a>${'<b>text</b>'.repeat(20_000)}</a>`
    async function caller() {
      for (let turn = 0; turn < 3; turn++)
        await new Promise(setImmediate).then(() => x.transform(xml, 'count(//b[. = "x"])'))
    }
    await Promise.all(Array.from({ length: 8 }, caller))
    return started()
  })
  expect(workers).toBeGreaterThan(0)
})

test('a signal needs no worker where size bounds the time', async () => {
  const started = await inOwnProcess(async (x, workers) => {
    const options = { signal: new AbortController().signal }
    const after = (call) => call.then(() => new Promise((resolve) => setTimeout(() => resolve(workers()), 20)))
    return [
      await after(x.transform('<a>1</a>', 'count(//a[following::a])', options)),
      await after(x.toJson(`<a>${'<b/>'.repeat(9000)}</a>`, options)),
      await after(x.transform('<a>1</a>', 'matches(a, "1")', options)),
    ]
  })
  expect(started).toEqual([0, 0, 1])
})

test.each([
  ['its file is missing', (folder) => rmSync(join(folder, 'node/worker.js')), 'worker.js'],
  ['piscina is missing', (folder) => rmSync(join(folder, 'node_modules')), 'piscina'],
  ['a preload throws', (folder) => inWorker(folder, "throw new Error('not here')"), 'not here'],
  ['a preload exits', (folder) => inWorker(folder, 'process.exit(3)'), 'code: 3'],
])('where %s, a worker cannot start: one warning, and jobs run on the calling thread', async (_, spoil, cause) => {
  const folder = scratchFolder()
  cpSync(join(root, 'dist'), folder, { recursive: true })
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction')
  const env = spoil(folder)
  const script = `const call = () => require('./node/index.js').transform('<a>' + '<b/>'.repeat(6e5) + '</a>', 'count(//b)')
    Promise.all([call(), call(), call()]).then(async (counts) => console.log(...[...counts, await call()].map(String)))`
  const { status, stdout, stderr } = await run(process.execPath, ['-e', script], { cwd: folder, env })
  expect([status, stdout]).toEqual([0, '600000 600000 600000 600000\n'])
  expect(stderr.match(/XMLSIFT_NO_WORKERS.*/g)).toEqual([expect.stringContaining(cause)])
})

function inWorker(folder, code) {
  writeFileSync(join(folder, 'preload.cjs'), `if (!require('node:worker_threads').isMainThread) ${code}`)
  return { NODE_OPTIONS: '--require ./preload.cjs' }
}

test.each([
  [{}, 8],
  [{ XMLSIFT_THREADS: '0' }, 0],
  [{ AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '128' }, 0],
  [{ AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '1769' }, 0],
  [{ AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '3538' }, 2],
  [{ AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '128', XMLSIFT_THREADS: '3' }, 3],
])('with %j the default is %i threads of 8 cores', (env, expected) =>
  expect(defaultThreads((name) => env[name], 8)).toBe(expected),
)

test('a worker that an abort has stopped is not replaced by one that nobody owns', async () => {
  const counts = await inOwnProcess(async (x, workers) => {
    let exits = 0
    process.on('worker', (worker) => worker.on('exit', () => exits++))
    x.configure({ threads: 1 })
    const xml = `<r>${'<p/>'.repeat(20_000)}</r>`
    for (let round = 0; round < 3; round++) {
      await x.transform('<r/>', 'r', { worker: true })
      const controller = new AbortController()
      const endless = x.transform(xml, 'count(//p[following::p[count(following::p) < 0]])', {
        signal: controller.signal,
      })
      controller.abort()
      await endless.catch((error) => error === controller.signal.reason || Promise.reject(error))
    }
    await x.destroy()
    await new Promise((resolve) => process.once('beforeExit', resolve))
    return [workers(), exits]
  })
  expect(counts).toEqual([3, 3])
})

test('the default limit on entities is the same on a worker, where a string has become UTF-8', async () => {
  const xml = `<!DOCTYPE a [<!ENTITY e "${'x'.repeat(20_000)}">]><a>${'&e;'.repeat(10_000)}<b/>${' '.repeat(600_000)}${'語'.repeat(1e6)}</a>`
  for (const worker of [false, true])
    await expect(built.transform(xml, 'count(b)', { worker })).rejects.toMatchObject({ code: 'XML_LIMIT' })
})

test('a stream whose workers have ended in a pause starts them again', async () => {
  const [count, restarted] = await inOwnProcess(async (x, workers) => {
    await x.transform('<a/>', 'a', { worker: true })
    let [count, before] = [0, 0]
    for await (const _ of x.records(`<a>${`<b>${'x'.repeat(1000)}</b>`.repeat(20_000)}</a>`, ['a/b'])) {
      if (++count !== 2000) continue
      await x.destroy()
      before = workers()
    }
    await new Promise(setImmediate)
    return [count, workers() > before]
  })
  expect([count, restarted]).toEqual([20_000, true])
})
