// The expressions of a template, in its order, which is also the engine's.
import { keyStep, pathOf, type Shape } from '../template/shape.js'
import { type Uses, usesIn } from './uses.js'

export interface Site extends Uses {
  readonly number: number
  readonly source: string
  /** As in a `TemplateError`. */
  readonly path: string
  /** The list, or other helper, at whose items it is evaluated. */
  readonly parent: Site | undefined
  /** It is the path to the children of a tree's items. */
  readonly recurses: boolean
  /** The fields that take its value. */
  readonly fields: readonly number[]
}

export function sitesIn(template: Shape): Site[] {
  const sites: Site[] = []

  function visit(shape: Shape, steps: string, parent: Site | undefined, mayBeAbsent: boolean, fields: number[]): void {
    const add = (source: string, role: 'value' | 'nodes', own: Partial<Site> = {}, absent = mayBeAbsent): Site => {
      const site = {
        ...usesIn(source, role, absent),
        number: sites.length,
        source,
        path: pathOf(steps),
        parent,
        recurses: false,
        fields,
        ...own,
      }
      sites.push(site)
      return site
    }
    switch (shape.kind) {
      case 'expression':
        add(shape.source, 'value')
        break
      case 'object':
        for (const [index, key] of shape.keys.entries())
          visit(shape.values[index], steps + keyStep(key), parent, mayBeAbsent, [])
        break
      case 'field':
        visit(shape.item, steps, parent, mayBeAbsent || (shape.options.hasDefault && !shape.options.required), [
          ...fields,
          shape.index,
        ])
        break
      case 'first':
        visit(shape.item, steps, add(shape.path, 'nodes', {}, true), true, fields)
        break
      case 'list':
      case 'keyed':
      case 'tree': {
        const list = add(shape.path, 'nodes')
        if (shape.kind === 'keyed') add(shape.second, 'value', { parent: list, fields: [] })
        if (shape.kind === 'tree') add(shape.second, 'nodes', { parent: list, fields: [], recurses: true }, true)
        visit(shape.item, `${steps}[]`, list, mayBeAbsent, [])
      }
    }
  }

  visit(template, '', undefined, false, [])
  return sites
}
