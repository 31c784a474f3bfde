import { join } from 'node:path'
import { expect, test } from 'vitest'
import { files } from '../../src/files.js'
import { field, first, keyed, toCsv } from '../../src/index.js'
import { collect, folderOf, inChunks } from '../support/helpers.js'

const csv = async (source, item, options) =>
  (await collect(toCsv(source, ['//n', item], { lists: 'columns', ...options }))).join('')
const pairs = (value = '@v') => keyed('t', '@k', value)
const XML =
  '<m><n id="1"><t k="b" v="1"/><t k="10" v="2"/></n><n id="2"><t k="2" v="x"/><t k="__proto__" v="4"/></n></m>'

test.each([
  ['in the order of the input', { id: '@id', t: pairs() }, 'id,t.b,t.10,t.2,t.__proto__\n1,1,2,,\n2,,,x,4\n'],
  ['as the whole record', pairs('number(@v)'), 'b,10,2,__proto__\n1,2,,\n,,,4\n'],
  [
    'twice, and in a list',
    { a: keyed('t[1]', '@k', '@v'), l: ['t[2]', keyed('.', '@k', '@v')] },
    'a.b,a.2,l.10,l.__proto__\n1,,2,\n,x,,4\n',
  ],
  [
    'below first, with a map',
    first('t', keyed('@*', 'name()', field('.', { map: (text) => [text] }))),
    'k,v\n"[""b""]","[""1""]"\n"[""2""]","[""x""]"\n',
  ],
  ['and none', { id: '@id', t: keyed('none', '@k', '@v') }, 'id\n1\n2\n'],
])('keys are columns: %s', async (_, item, expected) => expect(await csv(XML, item)).toBe(expected))

test('the keys of all files count, and an error is told once', async () => {
  const folder = folderOf({
    'a.xml': '<n><t k="a" v="1"/></n>',
    'b.xml': '<m><n><t k="b" v="2"/></n><',
    'c.xml': '<n><t k="c" v="3"/></n>',
  })
  const malformed = []
  expect(await csv(files(folder, { onError: (_, file) => malformed.push(file) }), pairs())).toBe(
    'a,b,c\n1,,\n,2,\n,,3\n',
  )
  expect(malformed).toEqual([join(folder, 'b.xml')])
})

test('what cannot be columns is refused', async () => {
  const withKeys = (count) => `<n>${Array.from({ length: count }, (_, key) => `<t k="${key}"/>`).join('')}</n>`
  expect((await csv(withKeys(2000), pairs())).split(',')).toHaveLength(3999)
  await expect(csv(withKeys(2001), { t: pairs() })).rejects.toThrow('[].t: more than 2000 keys')
  await expect(csv(inChunks(XML, 9), pairs())).rejects.toThrow('reads the source twice')
  await expect(csv(XML, pairs({ v: '@v' }))).rejects.toThrow('no fixed columns')
})
