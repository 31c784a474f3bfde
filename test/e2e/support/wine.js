// Runs lines of cmd under Wine, where `xmlsift` is the installed command on Node for Windows.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { inject, onTestFinished } from 'vitest'
import { root, scratchFolder } from '../../support/helpers.js'

const windows = join(root, '.toolchain/windows')
const nodeExe = join(root, '.toolchain/node-win-22/bin/node.exe')
const prefix = join(windows, 'prefix')
const wineEnv = { ...process.env, WINEPREFIX: prefix, WINEDEBUG: '-all', LC_ALL: 'C.UTF-8' }

const onDriveZ = (path) => `Z:${path.replaceAll('/', '\\')}`

export const stopWine = () => spawnSync('wineserver', ['--kill'], { env: wineEnv })

/** A folder with `files` in it, until the test ends. Windows has it at `drivePath`, and at `sharePath` too. */
export function windowsFolder(files) {
  if (!fs.existsSync(join(windows, 'ready'))) throw new Error('Wine is not set up: run scripts/setup-e2e.sh')
  const top = fs.mkdtempSync(join(prefix, 'drive_c/xmlsift-'))
  const [path, server] = [join(top, 'work'), join(prefix, 'dosdevices/unc', basename(top).toLowerCase())]
  onTestFinished(() => {
    for (const made of [top, server]) fs.rmSync(made, { recursive: true, force: true })
  })
  for (const folder of [path, server]) fs.mkdirSync(folder, { recursive: true })
  fs.symlinkSync(path, join(server, 'share'))
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(path, name)), { recursive: true })
    fs.writeFileSync(join(path, name), content)
  }
  return { path, drivePath: `C:\\${basename(top)}\\work`, sharePath: `\\\\${basename(server)}\\share` }
}

/** The bytes of each file by its path, and `null` for an empty folder. What lies beside the folder counts too. */
export function contentOf({ path }) {
  const content = {}
  for (const name of fs.readdirSync(dirname(path), { recursive: true })) {
    const full = join(dirname(path), name)
    if (fs.statSync(full).isFile()) content[relative(path, full)] = fs.readFileSync(full)
    else if (full !== path && fs.readdirSync(full).length === 0) content[relative(path, full)] = null
  }
  return content
}

/**
 * Runs `lines` in `folder`, which is also the temporary one, until one fails. They may use %HERE% and %SHARE%.
 * `preload` is a script that Node runs first.
 */
export async function runOnWindows(folder, lines, { env, input = '', preload = '', packageFolder } = {}) {
  const own = scratchFolder()
  const at = (name) => join(own, name)
  const cli = join(packageFolder ?? join(inject('app'), 'node_modules/xmlsift'), 'dist/node/cli.js')
  const command = `"${onDriveZ(nodeExe)}" -r "${onDriveZ(at('preload.cjs'))}" "${onDriveZ(cli)}"`
  const variables = { HERE: folder.drivePath, SHARE: folder.sharePath, TEMP: folder.drivePath, ...env }
  const script = [
    '@echo off',
    ...Object.entries(variables).map(([name, value]) => `set ${name}=${value}`),
    'cd /d %HERE%',
    ...lines.flatMap((line) => [line.replace(/\bxmlsift /g, `${command} `), 'if errorlevel 1 exit %errorlevel%']),
  ]
  fs.writeFileSync(at('run.bat'), script.map((line) => `${line}\r\n`).join(''))
  fs.writeFileSync(at('preload.cjs'), preload)
  fs.writeFileSync(at('in'), input)
  // Node for Windows cannot use a pipe of Linux.
  const stdio = [fs.openSync(at('in'), 'r'), fs.openSync(at('out'), 'a'), fs.openSync(at('err'), 'a')]
  const child = spawn('wine', ['cmd', '/c', onDriveZ(at('run.bat'))], { env: wineEnv, stdio, timeout: 60_000 })
  const [code, signal] = await once(child, 'exit').finally(() => stdio.map((descriptor) => fs.closeSync(descriptor)))
  return {
    status: code ?? signal,
    stdout: fs.readFileSync(at('out'), 'utf8'),
    stderr: fs.readFileSync(at('err'), 'utf8'),
  }
}
