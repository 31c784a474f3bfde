// On the built package, since a worker needs its files.
import { cpSync, rmSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { defaultThreads } from '../../src/pool/threads.js'
import { anyDocument, readOptions } from '../support/documents.js'
import { inOwnProcess, outcomeOf, outputOf, root, scratchFolder } from '../support/helpers.js'
import { template } from '../support/templates.js'

const built = createRequire(import.meta.url)('xmlsift')
afterAll(() => built.destroy())

// A signal sends any job to a worker.
const onWorker = (options) => ({ ...options, signal: new AbortController().signal })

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

test('only large jobs, and the backlog of a costly burst, start workers', async () => {
  const started = await inOwnProcess(async (x, workers) => {
    const document = (count) => `<a>${'<b>text</b>'.repeat(count)}</a>`
    const costly = () => x.transform(document(2000), 'count(//b[count(following::b) = 1])')
    const counts = []
    const note = async () => counts.push(await new Promise((resolve) => setTimeout(() => resolve(workers()), 50)))
    await Promise.all(Array.from({ length: 500 }, () => x.toJson(document(10))))
    for (let turn = 0; turn < 8; turn++) await costly()
    await note()
    await Promise.all(Array.from({ length: 30 }, costly))
    await note()
    await x.destroy()
    await x.toJson(document(300_000))
    await note()
    return counts
  })
  expect(started[0]).toBe(0)
  expect(started[1]).toBeGreaterThan(0)
  expect(started[2]).toBeGreaterThan(started[1])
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

test.each(['node/worker.js', 'node_modules'])('without %s, jobs run on the calling thread', async (missing) => {
  const folder = scratchFolder()
  cpSync(join(root, 'dist'), folder, { recursive: true })
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction')
  rmSync(join(folder, missing))
  const script = `const call = () => require('./node/index.js').transform('<a>' + '<b/>'.repeat(6e5) + '</a>', 'count(//b)')
    Promise.all([call(), call()]).then(async (counts) => console.log(...[...counts, await call()].map(String)))`
  expect(await outputOf(process.execPath, ['-e', script], { cwd: folder })).toBe('600000 600000 600000\n')
})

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
