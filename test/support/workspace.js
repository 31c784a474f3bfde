import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { folderOf, root, run } from './helpers.js'

export const CLI = join(root, 'dist/node/cli.js')

/** A folder with `files` in it, and the command to run there. */
export function workspace(files = {}) {
  const cwd = folderOf(files)
  return {
    cwd,
    read: (name) => readFileSync(join(cwd, name)),
    xmlsift: (args, input) => run(process.execPath, [CLI, ...args], { cwd, input }),
  }
}

export const ok = (stdout) => ({ status: 0, stdout, stderr: '' })

/** Runs the first sh block of a page of the manual, without its installs, in a folder with `files`. */
export function runShellExample(page, files, env) {
  const [, block] = /^```sh\n(.*?)^```$/ms.exec(readFileSync(join(root, 'docs', page), 'utf8'))
  const script = block
    .replace(/^npm install .*| --db \S+/gm, '')
    .replaceAll('npx xmlsift', `"${process.execPath}" "${CLI}"`)
  return run('sh', ['-ec', script], { cwd: folderOf(files), env })
}
