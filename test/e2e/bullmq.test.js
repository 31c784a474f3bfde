import { appendFileSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterEach, beforeAll, expect, test, vi } from 'vitest'
import { writeCatalog } from '../../examples/bullmq/catalog.js'
import { outputOf, run, scratchFolder } from '../support/helpers.js'
import { csvOf, installExample } from './support/example.js'

let cwd
let processes
beforeAll(async () => {
  cwd = await installExample('bullmq')
  processes = await import(join(cwd, 'processes.js'))
}, 600_000)
afterEach(() => processes.stopAll())

async function startJob(prepare) {
  const folder = scratchFolder()
  const [file, output] = [join(folder, 'catalog.xml'), join(folder, 'parts')]
  writeCatalog(file, 100)
  prepare?.(file)
  const env = { ...(await processes.startRedis()), LOCK_MS: '2000' }
  const worker = await processes.startWorker(env)
  const done = run(process.execPath, ['submit.js', file, 'template.json', output, `${2 ** 24}`], { cwd, env })
  return { folder, file, output, env, worker, done }
}

/** Stops the one worker while its first part has some rows, and lacks others. */
async function freezeInShard({ folder, worker }) {
  const draftSize = () => {
    const draft = readdirSync(folder, { recursive: true }).find((name) => /^parts\..*\//.test(name))
    return draft ? statSync(join(folder, draft)).size : 0
  }
  await vi.waitUntil(draftSize, { timeout: 60_000, interval: 1 })
  worker.kill('SIGSTOP')
  expect(draftSize()).toBeLessThan(5e6)
}

async function expectWhole({ file, output }) {
  const parts = readdirSync(output).map((name) => readFileSync(join(output, name), 'utf8'))
  expect(parts.join('') === (await csvOf(join(cwd, 'template.json'), file))).toBe(true)
}

test('one command starts it all', async () => {
  const [, output] = /(\S+): 6 parts, in 2 round/.exec(await outputOf('npm', ['start'], { cwd }))
  expect(readdirSync(output)).toHaveLength(6)
  rmSync(join(output, '..'), { recursive: true })
})

test('a worker that is killed in a shard, and a wrong guess, change nothing', async () => {
  const job = await startJob()
  await freezeInShard(job)
  job.worker.kill('SIGKILL')
  expect(readdirSync(job.folder)).not.toContain('parts')
  await Promise.all([processes.startWorker(job.env), processes.startWorker(job.env)])
  expect(await job.done).toMatchObject({ status: 0, stdout: expect.stringContaining('in 2 round') })
  await expectWhole(job)
})

test('a worker that wakes up late cannot replace a proved part', async () => {
  const job = await startJob()
  await freezeInShard(job)
  await processes.startWorker(job.env)
  expect((await job.done).status).toBe(0)
  job.worker.kill('SIGCONT')
  await sleep(3000)
  await expectWhole(job)
  expect(readdirSync(job.folder)).toEqual(['catalog.xml', 'parts'])
})

test('a broken file is an error with its place, and leaves no part', async () => {
  const job = await startJob((file) => appendFileSync(file, '</catalog>'))
  expect(await job.done).toMatchObject({ status: 1, stderr: expect.stringContaining('at line 1200043, column 1') })
  expect(readdirSync(job.folder)).toEqual(['catalog.xml'])
})
