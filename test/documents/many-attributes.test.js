import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse } from '../../src/index.js'

const nameOf = (number) => (number % 3 === 0 ? `p:a${number}` : `a${number}`)
const markupOf = (pairs) => pairs.map(([name, value]) => `\n ${name} = '${value}'`).join('')
const DOCTYPE = '<!DOCTYPE r [<!ATTLIST e other CDATA #IMPLIED>]>'

const number = fc.nat(120)
const edit = fc.tuple(fc.constantFrom('set', 'remove', 'rename'), number, number)

// The sizes lie on both sides of those at which a tag stays split and the engine indexes it.
test.each([true, false])('edits of attributes equal those of a list, with lossless: %s', (lossless) => {
  const cases = [
    fc.constantFrom(3, 9, 63, 64, 65, 100),
    fc.constantFrom('', DOCTYPE),
    fc.array(edit, { size: 'medium' }),
  ]
  const property = fc.property(...cases, (count, doctype, edits) => {
    const pairs = Array.from({ length: count }, (_, index) => [nameOf(index), 'v'])
    // The first attribute is never edited, so that new ones have a model.
    const textOf = () => `${doctype}<r xmlns:p="u"><e${markupOf([['first', ''], ...pairs])} /></r>`
    const document = parse(textOf(), { lossless })
    const element = document.select('r/e')
    const indexOf = (name) => pairs.findIndex(([each]) => each === name)
    for (const [kind, first, second] of edits) {
      const [name, other, at] = [nameOf(first), nameOf(second), indexOf(nameOf(first))]
      if (kind === 'set') {
        element.setAttr(name, second)
        pairs[at < 0 ? pairs.length : at] = [name, `${second}`]
      } else if (kind === 'remove') {
        element.removeAttr(name)
        if (at >= 0) pairs.splice(at, 1)
      } else if (at >= 0 && indexOf(other) < 0) {
        element.select(`@*[name() = "${name}"]`).name = other
        pairs[at][0] = other
      }
      for (const each of [name, other]) expect(element.attr(each)).toBe(pairs[indexOf(each)]?.[1] ?? null)
    }
    const held = element.selectAll('@*').map(({ name, text, namespaceUri }) => [name, text, namespaceUri])
    expect(held.slice(1)).toEqual(pairs.map(([name, value]) => [name, value, name.includes(':') ? 'u' : '']))
    if (lossless) expect(document.toString()).toBe(textOf())
    document.dispose()
  })
  fc.assert(property, { numRuns: 100 })
})

test('a split tag can be renamed, get content and lose a repeated attribute', () => {
  const many = markupOf(Array.from({ length: 70 }, (_, index) => [`a${index}`, 'v']))
  const document = parse(`<e b="1"${many} b="2" c="1" c="2"/>`, { lossless: true })
  const element = document.select('e')
  element.select('@b').name = 'x'
  element.name = 'f'
  element.removeAttr('c')
  element.text = 't'
  element.setAttr('y', '1')
  expect(document.toString()).toBe(`<f x="1"${many}\n y = '1'>t</f>`)
  expect(['b', 'c', 'x'].map((name) => element.attr(name))).toEqual([null, null, '1'])
})
