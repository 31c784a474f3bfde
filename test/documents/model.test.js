// Random edits, removals and disposals on several open documents, against plain objects.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, toJsonSync, transformSync } from '../../src/index.js'

const element = (name, attributes = {}) => ({ name, attributes, children: [], parent: null })
const isText = (model) => 'text' in model
const textOf = (model) => (isText(model) ? model.text : model.children.map(textOf).join(''))
const elementsOf = (model) => (isText(model) ? [] : [model, ...model.children.flatMap(elementsOf)])
const jsonOf = (model) =>
  isText(model) ? model.text : { name: model.name, attributes: model.attributes, children: model.children.map(jsonOf) }

/** Adjacent text is one node: the first takes in the second. */
function adopt(parent, child) {
  const last = parent.children.at(-1)
  if (last && isText(last) && isText(child)) last.text += child.text
  else parent.children.push(Object.assign(child, { parent }))
  return child
}

function setChildren(parent, children) {
  for (const old of parent.children.splice(0)) old.parent = null
  for (const child of children) adopt(parent, child)
}

const detach = (model) =>
  model.parent &&
  setChildren(
    model.parent,
    model.parent.children.filter((child) => child !== model),
  )

function open() {
  const doc = parse('<r/>', { whitespace: 'preserve' })
  const root = element('r')
  return { doc, root, handles: new Map([[root, doc.root]]), disposed: false }
}

const ON_ELEMENTS = {
  append(node, model, name, text) {
    node.append(name, { k: text }, text)
    setChildren(adopt(model, element(name, { k: text })), text ? [{ text }] : [])
  },
  appendXml(node, model, name) {
    node.appendXml(`m<${name}><b/></${name}>n`)
    adopt(model, { text: 'm' })
    adopt(adopt(model, element(name)), element('b'))
    adopt(model, { text: 'n' })
  },
  setAttr(node, model, name, text) {
    node.setAttr(name, text)
    model.attributes[name] = text
  },
  removeAttr(node, model, name) {
    node.removeAttr(name)
    delete model.attributes[name]
  },
}

const ACTIONS = {
  ...ON_ELEMENTS,
  setText(node, model, _, text) {
    node.text = text
    if (!isText(model)) return setChildren(model, text ? [{ text }] : [])
    model.text = text
    if (!text) detach(model)
  },
  remove(node, model) {
    if (model.name === 'r') return
    node.remove()
    detach(model)
  },
}

function verify({ doc, root, handles }) {
  // The map grows as it is walked, so every node that was ever seen stays checked.
  for (const [model, node] of handles) {
    expect(node.text).toBe(textOf(model))
    expect(node.parent).toBe(model.parent && handles.get(model.parent))
    if (isText(model)) continue
    expect(node.attributes).toEqual(model.attributes)
    const { childNodes } = node
    expect(childNodes).toHaveLength(model.children.length)
    for (const [index, child] of model.children.entries()) {
      if (!handles.has(child)) handles.set(child, childNodes[index])
      expect(childNodes[index]).toBe(handles.get(child))
    }
  }
  const found = doc.selectAll('//k | //b | /r | //a')
  expect(found.map((node, index) => node === handles.get(elementsOf(root)[index]))).toEqual(
    elementsOf(root).map(() => true),
  )
  expect(toJsonSync(doc.toString(), { ordered: true, whitespace: 'preserve' })).toEqual([jsonOf(root)])
}

const step = fc.record({
  action: fc.constantFrom(...Object.keys(ACTIONS), 'append', 'appendXml', 'remove', 'dispose', 'other call'),
  document: fc.nat(2),
  node: fc.nat(),
  name: fc.constantFrom('a', 'b', 'k'),
  text: fc.constantFrom('', ' ', 'x', '<&>', 'long '.repeat(300)),
})

test('open documents behave as their model does', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const documents = [open(), open(), open()]
      for (const { action, document, node, name, text } of steps) {
        const state = documents[document]
        const [model, handle] = [...state.handles][node % state.handles.size]
        if (action === 'dispose') {
          state.doc[node % 2 ? 'dispose' : Symbol.dispose]()
          // The next document takes over the memory.
          documents[document] = open()
          state.doc.dispose()
          for (const use of [() => handle.text, () => handle.type, () => handle.remove(), () => state.doc.root])
            expect(use).toThrow('disposed')
        } else if (action === 'other call') {
          transformSync(`<a>${'<b/>'.repeat(node % 1000)}</a>`, 'count(//b)')
        } else if (!(action in ON_ELEMENTS && isText(model))) {
          ACTIONS[action](handle, model, name, text)
        }
        verify(documents[document])
      }
      documents.forEach(verify)
    }),
    { numRuns: 150 },
  )
})
