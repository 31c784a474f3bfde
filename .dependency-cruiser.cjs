// Imports point down, types and late loads too. docs/architecture.md has the order.
const FOLDERS =
  'cli compat postgres shards xsd documents explore operations writers reading html pool sources template json engine options encodings base'.split(
    ' ',
  )

const downwards = FOLDERS.slice(1).map((folder, above) => ({
  name: `${folder}-imports-upwards`,
  from: { path: `^src/${folder}/` },
  to: { path: `^src/(${FOLDERS.slice(0, above + 1).join('|')})/` },
}))

module.exports = {
  forbidden: [
    ...downwards,
    { name: 'circle', from: {}, to: { circular: true } },
    { name: 'folder-is-not-listed', from: { path: '^src/[^/]+/', pathNot: `^src/(${FOLDERS.join('|')})/` }, to: {} },
    { name: 'loose-file-is-no-entry', from: { path: '^src/[^/]+/' }, to: { path: '^src/[^/]+$' } },
    { name: 'cli-knows-engine-or-pool', from: { path: '^src/cli/' }, to: { path: '^src/(engine|pool)/' } },
    { name: 'pool-knows-xml', from: { path: '^src/pool/' }, to: { path: '^src/(sources|template|json|engine)/' } },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { tsPreCompilationDeps: true, includeOnly: '^src/' },
}
