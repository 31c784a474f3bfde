// Builds dist/node (CommonJS with ES module wrappers, so that a process has one engine) and dist/portable
// (ES modules for bundlers and browsers, with no Node module and no pool).
import { execFileSync } from 'node:child_process'
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { deferLoading } from './defer-loading.mjs'
import { embedWasm } from './embed-wasm.mjs'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const require = createRequire(import.meta.url)
const entries = { index: 'src/index.ts', camaro: 'src/camaro.ts' }

/** Takes `x.portable.ts` wherever `x.node.ts` is imported. */
const portableTwins = {
  name: 'portable-twins',
  resolveId: (id, importer) =>
    id.endsWith('.node.js') ? resolve(dirname(importer), id.replace('.node.js', '.portable.ts')) : null,
}

// What the main job does not always need, so that it does not slow a cold start.
const DEFERRED = {
  'deferred-pool': ['src/pool/pool.ts'],
  'deferred-host': ['src/engine/host.ts'],
  'deferred-generate': ['src/template/generate.ts'],
  'deferred-stream': ['src/stream/records.ts', 'src/stream/csv.ts'],
  'deferred-document': ['src/document/document.ts', 'src/operations/to-xml.ts'],
}

/** Removes the declarations that the public ones do not reach. */
function pruneDeclarations(folder) {
  const reached = new Set(Object.keys(entries).map((name) => resolve(folder, `${name}.d.ts`)))
  for (const file of reached)
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from |import\()['"](\.[^'"]+)\.js['"]/g))
      reached.add(resolve(dirname(file), `${path}.d.ts`))
  for (const name of readdirSync(folder, { recursive: true }))
    if (name.endsWith('.d.ts') && !reached.has(resolve(folder, name))) rmSync(join(folder, name))
}

function writeWrapper(name) {
  const exported = Object.keys(require(`../dist/node/${name}.js`))
  // camaro has a default export, and a one-line switch must keep it.
  const fallback = name === 'camaro' ? 'export default entry\n' : ''
  writeFileSync(
    `dist/node/${name}.mjs`,
    `import entry from './${name}.js'\n\nexport const { ${exported.filter((key) => key !== 'default').join(', ')} } = entry\n${fallback}`,
  )
  const types =
    fallback &&
    `import * as entry from './${name}.js'\ndeclare const api: Omit<typeof entry, 'default'>\nexport default api\n`
  writeFileSync(`dist/node/${name}.d.mts`, `export * from './${name}.js'\n${types}`)
}

rmSync('dist', { recursive: true, force: true })
await build({
  input: { ...entries, worker: 'src/pool/worker.ts', cli: 'src/cli/main.ts' },
  platform: 'node',
  external: ['piscina'],
  plugins: [deferLoading(DEFERRED), embedWasm({ split: true })],
  transform: { target: 'node20', define: { PACKAGE_VERSION: JSON.stringify(require('../package.json').version) } },
  output: {
    dir: 'dist/node',
    format: 'cjs',
    exports: 'named',
    chunkFileNames: 'shared-[name].js',
    strict: true,
    comments: false,
    generatedCode: { symbols: false },
    // Each file costs a cold start time, so all that the main job needs is in one.
    codeSplitting: { groups: [{ name: 'core', test: /src[\\/](operations[\\/](?!to-xml)|template[\\/]helpers)/ }] },
  },
})
await build({
  input: entries,
  platform: 'neutral',
  plugins: [portableTwins, embedWasm()],
  transform: { target: 'es2022' },
  output: { dir: 'dist/portable', format: 'esm', preserveModules: true, preserveModulesRoot: 'src' },
})
writeFileSync('dist/node/package.json', '{ "type": "commonjs" }\n')
if (existsSync('dist/node/cli.js')) chmodSync('dist/node/cli.js', 0o755)

const declare = ['--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/node']
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...declare], { stdio: 'inherit' })
pruneDeclarations('dist/node')
for (const name of Object.keys(entries)) writeWrapper(name)
