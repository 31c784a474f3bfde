// npm start: Redis, two workers and one job, on a generated file in a temporary folder.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { writeCatalog } from './catalog.js'
import { local, startRedis, startWorker, stopAll } from './processes.js'

const folder = mkdtempSync(join(tmpdir(), 'xmlsift-bullmq-'))
const file = join(folder, 'catalog.xml')
try {
  const env = await startRedis()
  await Promise.all([startWorker(env), startWorker(env)])
  writeCatalog(file, 100)
  const args = [local('submit.js'), file, local('template.json'), join(folder, 'parts'), `${2 ** 24}`]
  const [status] = await once(
    spawn(process.execPath, args, { env: { ...process.env, ...env }, stdio: 'inherit' }),
    'exit',
  )
  process.exitCode = status ?? 1
} finally {
  stopAll()
  rmSync(file, { force: true })
}
