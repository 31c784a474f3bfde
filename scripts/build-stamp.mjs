// Tells whether dist/ is what a build would make now, by a hash of the build's inputs and of dist/ itself.
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const STAMP = 'build/dist.sha256'
// npm lists the installed version of every package in node_modules/.package-lock.json.
const INPUTS = [
  'src',
  'scripts',
  'build/xmlsift.wasm',
  'package.json',
  'tsconfig.json',
  'node_modules/.package-lock.json',
]

function filesIn(path) {
  if (!existsSync(path)) return []
  if (!statSync(path).isDirectory()) return [path]
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)))
}

function hashOf(paths) {
  const hash = createHash('sha256')
  for (const file of paths.flatMap(filesIn)) hash.update(`\0${file}\0`).update(readFileSync(file))
  return hash.digest('hex')
}

/** Call this before a build. The inputs are hashed at once, so an edit during the build causes another one. */
export function buildStamp() {
  const inputs = hashOf(INPUTS)
  const current = () => `${inputs} ${hashOf(['dist'])}\n`
  return {
    isUpToDate: () => existsSync(STAMP) && readFileSync(STAMP, 'utf8') === current(),
    save: () => writeFileSync(STAMP, current()),
  }
}
