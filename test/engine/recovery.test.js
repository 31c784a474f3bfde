import { expect, test } from 'vitest'
import { Engine } from '../../src/engine/engine.js'
import { runJob } from '../../src/engine/job.js'
import { loadModule } from '../../src/engine/module.portable.js'
import { parse, prettyPrintSync, transformSync } from '../../src/index.js'
import { thrownBy } from '../support/helpers.js'

// Each level is indented further, so the output would be gigabytes.
const DEPTH = 3000
const deep = '<a>'.repeat(DEPTH) + '</a>'.repeat(DEPTH)
const limits = { maxDepth: DEPTH }

test('running out of memory is a clear error, and the next call works', () => {
  const document = parse('<kept>1</kept>')
  const error = thrownBy(() => prettyPrintSync(deep, { limits, indentSize: 1024 }))
  expect(error).toMatchObject({
    name: 'XmlError',
    code: 'XML_LIMIT',
    message: expect.stringContaining('out of memory'),
  })
  expect(transformSync('<a>2</a>', 'a')).toBe('2')
  expect(document.root.text).toBe('1')
})

test('documents that share an engine outlive a call that exhausts it', () => {
  const [neighbour, greedy] = [parse('<kept>1</kept>'), parse(deep, { limits })]
  expect(thrownBy(() => greedy.toString({ indentSize: 1024 })).code).toBe('XML_LIMIT')
  neighbour.root.append('more')
  expect(neighbour.toString()).toBe('<kept>1<more /></kept>\n')
  expect(greedy.transform('count(//a)')).toBe(DEPTH)
})

test('a trap is a clear error, and its engine gets no more work', () => {
  const engine = new Engine()
  const error = thrownBy(() => engine.guard(({ exports }) => exports.inspect(-64, 0, 0)))
  expect(error.message).toMatch(/engine failed.*out of bounds/)
  expect(engine.isFit).toBe(false)
  expect(() => runJob({ program: '', settings: { variables: [], entities: '' } }, '<a/>')).toThrow(/no purpose/)
})

test('the module has one import', () =>
  expect(WebAssembly.Module.imports(loadModule())).toEqual([{ module: 'env', name: 'call_host', kind: 'function' }]))
