import type { OrderedElement, OrderedNode } from '../json/types.js'
import type { Template } from '../template/types.js'
import { setOwn } from '../values.js'

/** What the values seen at one place have in common. */
class Values {
  any = false
  #allNumbers = true

  add(text: string): void {
    const value = text.trim()
    if (value === '') return
    this.any = true
    // "007", "1.10" and a twenty-digit id would each lose a digit.
    this.#allNumbers &&=
      /^-?[\d.]+$/.test(value) && String(Number(value)) === value && Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER
  }

  expression(path: string): string {
    return this.any && this.#allNumbers ? `number(${path})` : path
  }
}

/** What the elements seen at one path have in common. */
class Outline {
  repeats = false
  readonly text = new Values()
  readonly attributes = new Map<string, Values>()
  readonly children = new Map<string, Outline>()

  add({ attributes, children }: Omit<OrderedElement, 'name'>): void {
    for (const [name, value] of Object.entries(attributes)) {
      if (!/^xmlns(:|$)/.test(name)) entry(this.attributes, name, () => new Values()).add(value)
    }
    this.text.add(children.filter((node) => typeof node === 'string').join(''))
    const seen = new Set<string>()
    for (const node of children) {
      if (typeof node === 'string' || !('name' in node)) continue
      const child = entry(this.children, node.name, () => new Outline())
      child.repeats ||= seen.has(node.name)
      seen.add(node.name)
      child.add(node)
    }
  }

  /** `path` leads to the element from the nearest list item, which is ".". */
  template(path: string): Template {
    if (this.children.size === 0 && this.attributes.size === 0) return this.text.expression(path)
    const below = path === '.' ? '' : `${path}/`
    const object = {}
    const add = (key: string, template: Template): void => setOwn(object, key, template)
    for (const [name, values] of this.attributes)
      add(this.children.has(name) ? `@${name}` : name, values.expression(`${below}@${name}`))
    if (this.text.any)
      add(
        this.children.has('text') || this.attributes.has('text') ? '#text' : 'text',
        this.children.size > 0 ? path : this.text.expression(path),
      )
    for (const [name, child] of this.children)
      add(name, child.repeats ? [below + name, child.template('.')] : child.template(below + name))
    return object
  }
}

function entry<Value>(map: Map<string, Value>, key: string, create: () => Value): Value {
  const value = map.get(key) ?? create()
  map.set(key, value)
  return value
}

/** A template that takes everything in a sample document. */
export function inferTemplate(nodes: OrderedNode[]): Template {
  const document = new Outline()
  document.add({ attributes: {}, children: nodes })
  return document.template('.')
}
