// Plugins for Rolldown and Vite.
import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { deflateRawSync } from 'node:zlib'
import { characterEntities } from 'character-entities'
import { minifySync } from 'rolldown/utils'

const WASM_ID = 'xmlsift-wasm'
const ENTITIES_ID = 'xmlsift-entities'

/** Importing `x.wasm?base64` gives the engine, deflated, as base64. */
export const embedWasm = {
  name: 'embed-wasm',
  enforce: 'pre',
  resolveId: (id) => (id.endsWith('.wasm?base64') ? WASM_ID : null),
  load: (id) =>
    id === WASM_ID
      ? `export default '${deflateRawSync(readFileSync(new URL('../build/xmlsift.wasm', import.meta.url)), { level: 9 }).toString('base64')}'`
      : null,
}

/**
 * Importing `character-entities?packed` gives HTML's named characters in half the size, since every bundle holds them.
 * Each text is a group `name,alias:step:second`, in the order of code points. `step` is the distance from the last
 * group's code point, and is left out if it is 1. `second` is a second code point, which few have.
 */
export const packEntities = {
  name: 'pack-entities',
  enforce: 'pre',
  resolveId: (id) => (id === 'character-entities?packed' ? ENTITIES_ID : null),
  load(id) {
    if (id !== ENTITIES_ID) return null
    const namesByText = new Map()
    for (const [name, text] of Object.entries(characterEntities))
      namesByText.set(text, [...(namesByText.get(text) ?? []), name])
    const groups = [...namesByText]
      .map(([text, names]) => ({ names, codes: Array.from(text, (character) => character.codePointAt(0)) }))
      .sort((left, right) => left.codes[0] - right.codes[0])
    const words = groups.map(({ names, codes: [first, second] }, index) => {
      const step = first - (groups[index - 1]?.codes[0] ?? 0)
      return [names.join(), ...(second ? [step, second] : step === 1 ? [] : [step])].join(':')
    })
    return `export default '${words.join(' ')}'`
  },
}

/** Where `x.node.js` is imported, takes the first `x.<platform>.ts` that there is. */
export const platformVariants = (platforms, only = /\.node\.js$/) => ({
  name: 'platform-variants',
  enforce: 'pre',
  resolveId: (id, importer) =>
    only.test(id)
      ? platforms
          .map((platform) => resolve(dirname(importer), id.replace('.node.js', `.${platform}.ts`)))
          .find(existsSync)
      : null,
})

const LATE = /\brequire\('(\.\.?\/(?!portable\/)[^']+)'\)/g
const isSource = (id) => /src[\\/].*\.ts$/.test(id) && !id.includes('node_modules')

const REQUIRED_FILE = /\brequire\('(?!node:)[^']+'\)/g
const UNMOCKED = fileURLToPath(new URL('../src/base/unmocked.node.ts', import.meta.url))

/**
 * The source loads a module late by `require`. In the Node build each such module becomes a file of its own, which
 * is read past any mock of `fs.readFileSync`.
 */
export const lateFiles = {
  name: 'late-files',
  transform(code, id) {
    if (!isSource(id)) return null
    const body = code.replace(LATE, (_, path) => {
      const file = resolve(dirname(id), path.replace(/js$/, 'ts'))
      const fileName = `late-${basename(dirname(file))}-${basename(path)}`
      this.emitFile({ type: 'chunk', id: file, fileName, preserveSignature: 'allow-extension' })
      return `require('./${fileName}')`
    })
    const guarded = body.replace(REQUIRED_FILE, 'loadUnmocked(() => $&)')
    return guarded === body ? null : `${guarded}import { unmocked as loadUnmocked } from ${JSON.stringify(UNMOCKED)}\n`
  },
}

/** A bundle is one file, so there they are ordinary imports. */
export const lateImports = {
  name: 'late-imports',
  enforce: 'pre',
  transform(code, id) {
    if (!isSource(id)) return null
    const paths = []
    const body = code.replace(LATE, (_, path) => `late${paths.push(path)}`)
    return body + paths.map((path, index) => `import * as late${index + 1} from '${path}'\n`).join('')
  },
}

const EXPORT_GETTER =
  /Object\.defineProperty\(exports, "(\w+)", \{\s*enumerable: true,\s*get: function ?\(\) \{\s*return (\S+);\s*\}\s*\}\);/g

/** Rolldown exports from a shared chunk by getters, which slow a cold start. No export of ours is ever reassigned. */
export const plainExports = {
  name: 'plain-exports',
  renderChunk: (code) => code.replace(EXPORT_GETTER, 'exports.$1 = $2;'),
}

const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`

/**
 * Shortens the file that every start has to parse. Its lines and top-level names stay, so stack traces can still be
 * read. One character beyond ASCII would make V8 hold and scan the whole file as UTF-16.
 */
export const compactCore = {
  name: 'compact-core',
  generateBundle(_, bundle) {
    const core = bundle['shared-core.js']
    const options = { mangle: { toplevel: false, keepNames: true }, codegen: { removeWhitespace: false } }
    core.code = minifySync(core.fileName, core.code, options).code.replace(/[^\0-\x7F]/g, escapeUnit)
  },
}
