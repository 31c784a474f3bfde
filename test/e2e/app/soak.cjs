// Works as a service does, and prints what the process holds after a warm-up and at the end. It needs --expose-gc.
const { deepEqual, rejects } = require('node:assert/strict')
const { createReadStream, readdirSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { Readable } = require('node:stream')
const { setTimeout: pause } = require('node:timers/promises')
const { gzipSync } = require('node:zlib')
const x = require('xmlsift')
const { files } = require('xmlsift/files')

const [WARM_UP_ROUNDS, ROUNDS, REQUESTS] = [8, 32, 10]

const doc = (count) => `<r>${'<p><n>1</n><t>some text</t></p>'.repeat(count)}</r>`
const [small, medium, large] = [doc(50), doc(20_000), doc(400_000)]
const broken = `${small}<`
const template = ['//p', { n: 'number(n)', t: 't' }]
/** On `medium` it takes far longer than any deadline here. */
const ENDLESS = 'count(//p[count(following::p[count(following::p) = 7]) = 7])'

const path = {}
for (const [name, content] of Object.entries({ small, medium, large, broken, zipped: gzipSync(medium) })) {
  path[name] = join(process.argv[2], `${name}.xml`)
  writeFileSync(path[name], content)
}

/** Like a service's signal for shutting down, it outlives every call. */
const { signal } = new AbortController()
const isMalformed = { code: 'XML_MALFORMED' }
const isTimeout = { name: 'TimeoutError' }

async function count(stream) {
  let items = 0
  for await (const _ of stream) items++
  return items
}

async function leave(stream) {
  for await (const _ of stream) break
}

/** Takes one step, aborts, and never comes back to the stream. */
async function abandon(start) {
  const controller = new AbortController()
  await start({ signal: controller.signal }).next()
  controller.abort()
}

function stalled() {
  const source = new Readable({ read() {} })
  source.push('<r><p/>')
  return source
}

/** With a signal, a DOCTYPE sends even a small job to a worker. */
const onWorker = (xml) => x.transform(`<!DOCTYPE r>${xml}`, 'count(//p)', { signal })

const SHORT_TASKS = [
  async () => deepEqual((await x.transform(small, template, { signal })).length, 50),
  async () => deepEqual(await onWorker(small), 50),
  async () => deepEqual((await x.toJson(small)).r.p.length, 50),
  async () => deepEqual(await x.explain(Buffer.from(small), template, { signal }), []),
  async () => deepEqual(x.parse(small).selectAll('//p').length, 50),
  async () => deepEqual(await count(x.records(createReadStream(path.small), template, { signal })), 50),
  async () => deepEqual(await count(x.records(files([path.small, path.broken], { onError() {} }), template)), 100),
  () => rejects(x.prettyPrint(broken), isMalformed),
  () => rejects(onWorker(broken), isMalformed),
  () => rejects(x.transform(small, 'r['), { code: 'TEMPLATE_INVALID' }),
  () => rejects(count(x.toCsv(createReadStream(path.broken), template, { signal })), isMalformed),
  () => rejects(count(x.records(stalled(), template, { signal: AbortSignal.timeout(2) })), isTimeout),
  () => leave(x.records(createReadStream(path.zipped), template, { signal })),
  () => leave(x.toNdjson(files(path.medium), template, { signal })),
  () => abandon((options) => x.records(createReadStream(path.medium), template, options)),
  () => abandon((options) => x.toCsv(files(path.medium), template, options)),
]

const LONG_TASKS = [
  () => rejects(x.transform(medium, ENDLESS, { signal: AbortSignal.timeout(100) }), isTimeout),
  async () => deepEqual(await x.transform(large, 'count(//p)', { signal }), 400_000),
  () => count(x.toCsv(files(path.large), template, { signal })),
  () => abandon((options) => x.toCsv(createReadStream(path.large), template, options)),
]

let [calls, workers] = [0, 0]
process.on('worker', () => workers++)

async function work(rounds) {
  for (let round = 0; round < rounds; round++) {
    for (let request = 0; request < REQUESTS; request++) await Promise.all(SHORT_TASKS.map((task) => task()))
    for (const task of LONG_TASKS) await task()
    calls += REQUESTS * SHORT_TASKS.length + LONG_TASKS.length
  }
}

/** The pool stays open, so that what it holds counts too. */
async function measure() {
  for (let pass = 0; pass < 3; pass++) {
    await pause(300)
    gc()
  }
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage()
  const [threads, descriptors] = ['task', 'fd'].map((name) => readdirSync(`/proc/self/${name}`).length)
  return { calls, workers, threads, descriptors, heapUsed, arrayBuffers, rss }
}

async function main() {
  x.configure({ threads: 2 })
  await work(WARM_UP_ROUNDS)
  const before = await measure()
  await work(ROUNDS)
  console.log(JSON.stringify({ before, after: await measure() }))
}

// A timeout's signal does not hold the process open, as a server's socket would.
const keepAlive = setInterval(() => {}, 1000)
main().finally(() => clearInterval(keepAlive))
