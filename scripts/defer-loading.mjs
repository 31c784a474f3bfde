import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'

/**
 * A Rolldown plugin for the Node build, where no bundler shakes out what a program does not use.
 * `groups` names files and the modules in each. Importing such a module gives stand-ins for its exported
 * functions, which load the file on their first call. Its other exports are out of reach.
 */
export function deferLoading(groups) {
  const groupOf = new Map(
    Object.entries(groups).flatMap(([group, paths]) => paths.map((path) => [resolve(path), group])),
  )
  const functionsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^export (?:async )?function\*? (\w+)/gm)].map(([, name]) => name)

  return {
    name: 'defer-loading',
    options: (options) => ({
      ...options,
      input: { ...options.input, ...Object.fromEntries(Object.keys(groups).map((group) => [group, group])) },
    }),
    resolveId(id, importer) {
      if (id in groups) return id
      if (importer?.startsWith('stand-ins:')) return { id, external: true }
      if (!id.startsWith('.')) return null
      const path = resolve(dirname(importer), id.replace(/js$/, 'ts'))
      return groupOf.has(path) ? `stand-ins:${path.replace(/ts$/, 'js')}` : null
    },
    load(id) {
      if (id in groups) return groups[id].map((path) => `export * from ${JSON.stringify(resolve(path))}`).join('\n')
      if (!id.startsWith('stand-ins:')) return null
      const path = id.replace(/^stand-ins:(.*)js$/, '$1ts')
      const standIns = [...new Set(functionsOf(path))].map(
        (name) => `export function ${name}(...args) { return load().${name}(...args) }`,
      )
      return [
        'let loaded',
        `function load() { return (loaded ??= require('./${groupOf.get(path)}.js')) }`,
        ...standIns,
      ].join('\n')
    },
  }
}
