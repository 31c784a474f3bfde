// Starts the example's processes on this machine.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { fileURLToPath } from 'node:url'

const children = new Set()

export function stopAll() {
  for (const child of children) child.kill('SIGKILL')
  children.clear()
}

/** Settles when the program has printed `ready`. */
function start(program, args, ready, env) {
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit'] })
  children.add(child)
  return new Promise((resolve, reject) => {
    child.stdout.setEncoding('utf8').on('data', (text) => text.includes(ready) && resolve(child))
    child.on('error', (cause) => reject(new Error(`cannot start ${program}: is it installed?`, { cause })))
    child.on('exit', (status) => reject(new Error(`${program} ended with ${status}`)))
  })
}

/** Returns the environment in which the other programs reach it. */
export async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  await start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], 'Ready to accept')
  return { REDIS_URL: `redis://127.0.0.1:${port}` }
}

export const local = (name) => fileURLToPath(new URL(name, import.meta.url))

export const startWorker = (env) => start(process.execPath, [local('worker.js')], 'ready', env)
