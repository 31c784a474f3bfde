// Builds dist/node (CommonJS with ES module wrappers, so that a process has one engine), dist/portable (ES modules
// for bundlers and browsers, with no Node module and no pool) and dist/workerd (the same for Cloudflare Workers).
import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { buildStamp } from './build-stamp.mjs'
import {
  compactCore,
  embedWasm,
  lateFiles,
  lateImports,
  packEntities,
  plainExports,
  platformVariants,
} from './plugins.mjs'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const require = createRequire(import.meta.url)
const entries = {
  index: 'src/index.ts',
  camaro: 'src/camaro.ts',
  xml2js: 'src/xml2js.ts',
  files: 'src/files.ts',
  html: 'src/html.ts',
  shards: 'src/shards.ts',
  postgres: 'src/postgres.ts',
  xsd: 'src/xsd.ts',
}
const peers = Object.keys(require('../package.json').peerDependencies).map((name) => new RegExp(`^${name}(/|$)`))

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
  // camaro and xml2js have a default export, and a one-line switch must keep it.
  const fallback = exported.includes('default') ? 'export default entry\n' : ''
  writeFileSync(
    `dist/node/${name}.mjs`,
    `import entry from './${name}.js'\n\nexport const { ${exported.filter((key) => key !== 'default').join(', ')} } = entry\n${fallback}`,
  )
  const types = fallback && `import * as entry from './${name}.js'\n${fallback}`
  writeFileSync(`dist/node/${name}.d.mts`, `export * from './${name}.js'\n${types}`)
}

const group = (name, paths) => ({ name, test: new RegExp(`src/(${paths})`.replaceAll('/', '[\\\\/]')) })

// npm ci, npm test and npm pack each ask for a build, often one after the other.
const stamp = buildStamp()
if (stamp.isUpToDate()) process.exit(0)

rmSync('dist', { recursive: true, force: true })
await build({
  input: {
    ...entries,
    index: 'src/index.node.ts',
    worker: 'src/worker.ts',
    cli: 'src/cli/main.ts',
  },
  platform: 'node',
  plugins: [lateFiles, packEntities, plainExports, compactCore],
  // The source requires these by their paths in dist/node.
  external: [...Object.keys(require('../package.json').dependencies), ...peers, /^\.\/late-/, /^\.\.\/portable\//],
  makeAbsoluteExternalsRelative: false,
  transform: { target: 'node20', define: { PACKAGE_VERSION: JSON.stringify(require('../package.json').version) } },
  output: {
    dir: 'dist/node',
    format: 'cjs',
    exports: 'named',
    chunkFileNames: 'shared-[name].js',
    strict: true,
    comments: false,
    generatedCode: { symbols: false },
    // Each file costs a start about a millisecond, so what is used together is in one. A group takes in all that its
    // modules import, unless an earlier one has it.
    codeSplitting: {
      groups: [
        group('core', 'operations/(?!to-xml|streams)|template/helpers'),
        group('pipeline', 'writers/(csv|text).ts|sources/inputs|base/numbered'),
        group('files', 'sources/(file-list|files)'),
        group('findings', 'explore/review'),
        // No entry of the library may need this one, or a bundle of it would need parse5 too.
        group('cli', 'cli/(jobs|output)'),
      ],
    },
  },
})
// Of these, only `xmlsift/files` needs more than the peers.
const notBundled = [...peers, /^node:/, 'picomatch', 'yauzl']
const portable = {
  input: entries,
  platform: 'neutral',
  resolve: { conditionNames: ['browser', 'import'] },
  external: notBundled,
  transform: { target: 'es2022' },
}
await build({
  ...portable,
  plugins: [platformVariants(['portable']), lateImports, embedWasm, packEntities],
  output: {
    dir: 'dist/portable',
    format: 'esm',
    preserveModules: true,
    preserveModulesRoot: 'src',
    entryFileNames: ({ name }) => `${name.replace(/.*node_modules/, 'vendor')}.js`,
    comments: false,
  },
})
await build({
  ...portable,
  plugins: [platformVariants(['workerd', 'portable']), lateImports, packEntities],
  external: [...notBundled, /\.wasm$/],
  makeAbsoluteExternalsRelative: false,
  output: {
    dir: 'dist/workerd',
    format: 'esm',
    chunkFileNames: 'shared-[name].js',
    minify: true,
    paths: (id) => (id.endsWith('.wasm') ? '../xmlsift.wasm' : id),
  },
})
copyFileSync('node_modules/fflate/LICENSE', 'dist/portable/vendor/fflate/LICENSE')
copyFileSync('build/xmlsift.wasm', 'dist/xmlsift.wasm')
writeFileSync('dist/node/package.json', '{ "type": "commonjs" }\n')
chmodSync('dist/node/cli.js', 0o755)

const declare = ['--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/node']
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...declare], { stdio: 'inherit' })
pruneDeclarations('dist/node')
for (const name of Object.keys(entries)) writeWrapper(name)
stamp.save()
