// The named characters of HTML. In Node, this file is loaded when a call first asks for them.
import packed from 'character-entities?packed'

/** Returns each name with its text. `packEntities` in scripts/plugins.mjs describes the form that this reads. */
export function htmlEntities(): [name: string, text: string][] {
  const entities: [string, string][] = []
  let code = 0
  for (const group of packed.split(' ')) {
    const [names, step = '1', second] = group.split(':')
    code += Number(step)
    const text = second ? String.fromCodePoint(code, Number(second)) : String.fromCodePoint(code)
    for (const name of names.split(',')) entities.push([name, text])
  }
  return entities
}

let table: string | undefined

/** Returns the names and texts in the form of `Settings.entities`. */
export const htmlTable = (): string => (table ??= `${htmlEntities().flat().join('\0')}\0`)
