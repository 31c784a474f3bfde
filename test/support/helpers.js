import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** The error that `call` throws. */
export function thrownBy(call) {
  try {
    call()
  } catch (error) {
    return error
  }
  throw new Error('nothing was thrown')
}

const errorOf = (error) => {
  if (error.name !== 'XmlError' && error.name !== 'TemplateError') throw error
  return { error: { ...error, message: error.message } }
}

/** A call's value or its error, in a form to compare. */
export function outcomeOf(call) {
  try {
    const value = call()
    return value instanceof Promise ? value.then((settled) => ({ value: settled }), errorOf) : { value }
  } catch (error) {
    return errorOf(error)
  }
}

export async function collect(iterable) {
  const items = []
  for await (const item of iterable) items.push(item)
  return items
}

/** Cuts text or bytes into pieces of the given sizes, over and over. */
export async function* inChunks(input, ...sizes) {
  for (let at = 0, turn = 0; at < input.length; turn++) {
    const end = at + sizes[turn % sizes.length]
    yield input.slice(at, end)
    at = end
  }
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'xmlsift-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** A scratch folder with `files` in it, by their paths. */
export function folderOf(files) {
  const folder = scratchFolder()
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

/** Runs a program to its end, whatever its status. */
export function run(command, args, { input = '', env, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { cwd: root, timeout: 100_000, maxBuffer: 2 ** 28, env: { ...process.env, ...env }, ...options }
    const child = execFile(command, args, settings, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    )
    child.stdin.on('error', () => {})
    child.stdin.end(input)
  })
}

/** What a program prints. It has to succeed. */
export async function outputOf(command, args, options) {
  const { status, stdout, stderr } = await run(command, args, options)
  if (status !== 0) throw new Error(`${command} ended with ${status}\n${stderr}\n${stdout}`)
  return stdout
}

/**
 * Runs `body` on the built package in a process of its own, which has to end by itself, and returns its result.
 * `workers()` there counts the workers that have started.
 */
export async function inOwnProcess(body, { env } = {}) {
  const script = `let started = 0; process.on('worker', () => started++)
    ;(${body})(require('xmlsift'), () => started).then((value) => console.log(JSON.stringify(value)))`
  const { stdout, stderr, status } = await run(process.execPath, ['-e', script], { env })
  if (status !== 0 || stderr) throw new Error(`status ${status}: ${stderr}`)
  return JSON.parse(stdout)
}
