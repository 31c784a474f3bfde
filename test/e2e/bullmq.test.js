import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { writeCatalog } from '../../examples/bullmq/catalog.js'
import { outputOf, run, scratchFolder } from '../support/helpers.js'
import { csvOf, installExample } from './support/example.js'
import { freePort, selfSigned } from './support/servers.js'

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

test("a folder that appears meanwhile is not taken for the job's own, and the parts are kept", async () => {
  const job = await startJob()
  await freezeInShard(job)
  mkdirSync(job.output)
  writeFileSync(join(job.output, 'mine.txt'), '')
  job.worker.kill('SIGCONT')
  const { status, stdout, stderr } = await job.done
  expect([status, stdout, readdirSync(job.output)]).toEqual([1, '', ['mine.txt']])
  const kept = /kept in (\S+)/.exec(stderr)[1]
  rmSync(join(kept, '.job'))
  await expectWhole({ ...job, output: kept })
})

test('REDIS_URL counts whole: TLS, the user and the database', async () => {
  const [folder, port] = [scratchFolder(), `${await freePort()}`]
  const [program, ...args] = selfSigned(join(folder, 'redis'))
  await outputOf(program, args)
  const settings = `--bind 127.0.0.1 --port 0 --tls-port ${port} --tls-cert-file redis.crt --tls-key-file redis.key
    --tls-auth-clients no --user default off --user shop on >p@ss ~* &* +@all`
  const redis = spawn('redis-server', settings.split(/\s+/), { cwd: folder })
  onTestFinished(() => redis.kill('SIGKILL'))
  await once(redis.stdout, 'data')
  const url = `rediss://shop:p%40ss@localhost:${port}`
  const env = { REDIS_URL: `${url}/3`, NODE_EXTRA_CA_CERTS: join(folder, 'redis.crt') }
  await processes.startWorker(env)
  const job = { file: join(folder, 'catalog.xml'), output: join(folder, 'parts') }
  writeCatalog(job.file, 1)
  await outputOf(process.execPath, ['submit.js', job.file, 'template.json', job.output], { cwd, env })
  await expectWhole(job)
  const keys = await outputOf('redis-cli', ['-u', url, '--insecure', '--no-auth-warning', 'INFO', 'keyspace'])
  expect(keys.match(/^db\d+/gm)).toEqual(['db3'])
})
