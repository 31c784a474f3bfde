import { join } from 'node:path'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { files } from '../../src/files.js'
import { explain, field } from '../../src/index.js'
import { workspace } from '../support/workspace.js'

const shop = `<r><head><day>Monday</day></head><c id="1" v="x"/><c id="2" v="y"/>
  <o id="7" ref="1" s="paid"><n>a</n><k>2</k><l q="1">1</l><l q="2">2</l><p>12,5</p><w>3</w></o>
  <o id="8" ref="2" s="open" after="7"><n>b</n><k>1</k><l q="3">3</l></o></r>`

const told = async (...args) => (await explain(...args)).map(({ code, suggestion }) => [code, suggestion])

test.each([
  ['/n', 'n'],
  ['/N', 'n'],
  ['/@ref', '@ref'],
  ['/o/n', 'n'],
  ['/r/o/N', 'n'],
  ['//N', './/n'],
  ['//o/N', 'n'],
  ['../n', 'n'],
  ['count(/l)', 'count(l)'],
  ['count(//L)', 'count(.//l)'],
  ['concat(/n, "-", /k)', 'concat(n, "-", k)'],
  ['ancestor::r/n', undefined],
  ['/day', undefined],
  ['/r/head/Day', '/r/head/day'],
  ['../head/Day', '../head/day'],
  ['count(l) div count(//L)', 'count(l) div count(//l)'],
  ['/c[@id = current()/@ref]/@v', '/r/c[@id = current()/@ref]/@v'],
  ['//c[@id = current()/@Ref]/@v', '//c[@id = current()/@ref]/@v'],
  ['//c[@id = current()/@q]/@v', undefined],
  ['string-join(l, ",", //c[@id = current()/@q]/@v)', undefined],
  ['//c[@id = @ref]/@v', '//c[@id = current()/@ref]/@v'],
  ['../c[k = @id]/@v', '../c[current()/k = @id]/@v'],
  ['count(//c[@v and @id = normalize-space(./k)])', 'count(//c[@v and @id = normalize-space(current()/k)])'],
  ['//o[@id = @after]/n', '//o[@id = current()/@after]/n'],
  ['if(@s = "paid", yes, no)', 'if(@s = "paid", "yes", "no")'],
  ['if(n, true, false)', 'if(n, true(), false())'],
  ['if(p, p, unknown)', 'if(p, p, "unknown")'],
  ['if(@s = paid, 1, 0)', 'if(@s = "paid", 1, 0)'],
  ['if(p, N, K)', 'if(p, n, k)'],
])('in an item, %s is corrected to %s', async (item, suggestion) =>
  expect(await told(shop, ['//o', item])).toEqual([['NO_MATCH', suggestion]]),
)

test.each([
  [['//o', '//o[@ref = @ref]/n'], 'MANY_MATCHES', '//o[@ref = current()/@ref]/n'],
  [['//k', '//c[@id = .]/@v'], 'NO_MATCH', '//c[@id = current()]/@v'],
  ['//o[1]/l', 'MANY_MATCHES'],
  ['r/o/l[1]', 'MANY_MATCHES'],
  ['(//o)[1]/l/@q', 'MANY_MATCHES'],
  ['concat(string(number(//p)), " EUR")', 'NOT_A_NUMBER'],
  [['//o', 'concat(w * 2, " kg")'], 'NOT_A_NUMBER'],
])('%j has the finding %s', async (template, code, suggestion) =>
  expect(await told(shop, template)).toEqual([[code, suggestion]]),
)

test.each([
  ['count(l) div count(//l)'],
  ['sum(l/@q) div sum(//l/@q)'],
  ['k = max(//k)'],
  ['count(//l[@q = current()/k])'],
  ['(/r/o/l)[1]/@q'],
  ['l[1]/@q'],
  ['count(l[@s = "paid"])'],
  ['count(l[@q = .])'],
  ['count(l[@s = ../@s])'],
  ['count(/r/o/l[number(.) = number(.)])'],
  ['if(gift, gift, n)'],
  ['if(@s = "lost", reason, n)'],
  ['if(w, concat(w * 2, " kg"), "")'],
  ['string(number(p)) != "NaN"'],
  ['boolean(../n2)'],
  [field('if(p, p, price)', { default: 'none' })],
])('%j has no finding', async (item) => expect(await explain(shop, ['//o', item])).toEqual([]))

test('after //, [1] means the first of all', async () => expect(await explain(shop, '//l[1]/@q')).toEqual([]))

test('a missing level is nearer than a typo', async () =>
  expect(await told('<books><a><b><book/></b></a></books>', ['book', 'name()'])).toEqual([
    ['NO_MATCH', 'books/a/b/book'],
  ]))

const late = `<r>${'<o><n>1</n></o>'.repeat(40)}<h>x</h></r>`
const withHeader = ['//o', { h: '../h', n: 'N' }]

function* inOneBuffer(text) {
  const buffer = Buffer.alloc(7)
  for (let at = 0; at < text.length; at += 7) yield buffer.subarray(0, buffer.write(text.slice(at, at + 7)))
}

test.each([
  ['text', () => late],
  ['gzip', () => gzipSync(late)],
  ['a buffer that is used again', () => inOneBuffer(late)],
  ['a Node stream', () => Readable.from(late.split(/(?=<)/))],
  ['a web stream', () => new Blob([late]).stream()],
])('a late header is taken from %s', async (_, source) =>
  expect(await told(source(), withHeader)).toEqual([['NO_MATCH', 'n']]),
)

test('a late header is taken from files, and no error is told twice', async () => {
  const { cwd } = workspace({ 'a.xml': '<r><o></r>', 'b.xml': '<r><h/><o/></r>', 'c.xml': late })
  const errors = []
  const source = files(cwd, { onError: (_, file) => errors.push(file) })
  expect([await told(source, withHeader), errors]).toEqual([[['NO_MATCH', 'n']], [join(cwd, 'a.xml')]])
})

test('a stream may be larger than a whole document, unless its header is late', async () => {
  const options = { limits: { maxBytes: 200 } }
  expect(await told(inOneBuffer(late.replace(/<r>(.*)(<h>.*h>)/, '<r>$2$1')), withHeader, options)).toHaveLength(1)
  await expect(explain(inOneBuffer(late), withHeader, options)).rejects.toThrow('comes after a record')
})
