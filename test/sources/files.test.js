import { randomBytes } from 'node:crypto'
import { appendFileSync, mkdirSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { crc32, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { files } from '../../src/files.js'
import { explain, field, records, toCsv, transformSync } from '../../src/index.js'
import { fallbackCrc32 } from '../../src/sources/zip-member.js'
import { collect, folderOf } from '../support/helpers.js'
import { zipOf } from '../support/zips.js'

const doc = (...values) => `<r>${values.map((value) => `<i>${value}</i>`).join('')}</r>`
const docs = (...names) => Object.fromEntries(names.map((name) => [name, doc(1)]))

async function namesIn(folder, ...paths) {
  const source = files(paths.map((path) => `${folder}/${path}`))
  return (await collect(records(source, ['/*', 'file-name()']))).map((name) => name.slice(folder.length + 1))
}

async function valuesAndErrors(paths) {
  const errors = []
  const values = await collect(records(files(paths, { onError: ({ message }) => errors.push(message) }), ['//i']))
  return { values, errors }
}

describe('paths', () => {
  const tree = () =>
    folderOf(
      docs('a.xml', 'B.XML', 'a/z.xml', 'a-b/c/pom.xml', 'pom.xml', 'n.txt', '.h.xml', '.d/e.xml', '[1] (x).xml'),
    )

  test.each([
    ['', ['B.XML', '[1] (x).xml', 'a-b/c/pom.xml', 'a.xml', 'a/z.xml', 'pom.xml']],
    ['**/pom.xml', ['a-b/c/pom.xml', 'pom.xml']],
    ['**/**/pom.xml', ['a-b/c/pom.xml', 'pom.xml']],
    ['a-b/**', ['a-b/c/pom.xml']],
    ['a*', ['a-b/c/pom.xml', 'a.xml', 'a/z.xml']],
    ['*/', ['a-b/c/pom.xml', 'a/z.xml']],
    ['?.{txt,xml}', ['a.xml', 'n.txt']],
    ['{pom,a/z,none}.xml', ['a/z.xml', 'pom.xml']],
    ['.*/*.xml', ['.d/e.xml']],
    ['.d', ['.d/e.xml']],
    ['[1] (*).xml', ['[1] (x).xml']],
    ['a/../p*.xml', ['a/../pom.xml']],
  ])('%s', async (path, names) => expect(await namesIn(tree(), path)).toEqual(names))

  test('are read in the order given, also twice', async () =>
    expect(await namesIn(tree(), 'pom.xml', 'a', 'pom.xml')).toEqual(['pom.xml', 'a/z.xml', 'pom.xml']))

  test('a folder follows links to files, and none to a folder', async () => {
    const folder = folderOf(docs('a/b.xml'))
    symlinkSync('.', join(folder, 'a/loop.xml'))
    symlinkSync('b.xml', join(folder, 'a/c.xml'))
    symlinkSync('a', join(folder, 'link'))
    expect(await namesIn(folder, '')).toEqual(['a/b.xml', 'a/c.xml'])
    expect(await namesIn(folder, 'l*/b.xml')).toEqual(['link/b.xml'])
  })

  test('what gives no file is an error in its turn', async () => {
    const folder = folderOf({ 'a.xml': doc(1), 'empty/n.txt': '', 'in/b.xml': doc(2) })
    symlinkSync('nowhere', join(folder, 'in/a.xml'))
    expect(
      await valuesAndErrors(['empty', 'a.xml', '*.none', 'gone.xml', 'in'].map((path) => join(folder, path))),
    ).toEqual({
      values: ['1', '2'],
      errors: [/empty: it holds no \*\.xml/, /none: no file matches/, /gone.xml: ENOENT/, /in\/a.xml: ENOENT/].map(
        (each) => expect.stringMatching(each),
      ),
    })
  })

  test.runIf(process.platform === 'linux')('a name that is not UTF-8 is an error, also that of a folder', async () => {
    const folder = folderOf({ 'ok/a.xml': doc(1), '\uFFFD/a.xml': doc(2) })
    const inCp437 = (name) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')])
    mkdirSync(inCp437('M\x81nchen'))
    for (const name of ['M\x81nchen/a.xml', 'K\x94ln.xml']) writeFileSync(inCp437(name), doc(3))
    const errors = ['K\uFFFDln.xml', 'M\uFFFDnchen'].map(
      (name) => `${folder}/${name}: its name is not UTF-8; rename it`,
    )
    for (const path of [folder, `${folder}/*/a.xml`])
      expect(await valuesAndErrors(path)).toEqual({ values: ['1', '2'], errors })
  })

  test('a broken link is an error under any name, and the files behind it are read', async () => {
    const folder = folderOf({ 'b.gpx': doc(1), 'b.xml': doc(2), 'c/d.xml': doc(3) })
    symlinkSync('nowhere', join(folder, 'a.gpx'))
    symlinkSync('a.xml', join(folder, 'a.xml'))
    expect(await valuesAndErrors([`${folder}/*.gpx`, folder, `${folder}/{*.gpx,c}/d.xml`])).toEqual({
      values: [...'1233'],
      errors: [expect.stringMatching(/a\.gpx: ENOENT/), expect.stringMatching(/a\.xml: ELOOP/)],
    })
  })

  test('a letter matches however its accent is stored', async () => {
    const [composed, decomposed] = ['Z\u00fcrich-1.xml', 'Zu\u0308rich-2.xml']
    const folder = folderOf({ ...docs(composed, decomposed), z: zipOf([[decomposed, doc(1)]]) })
    for (const pattern of ['Z\u00fc*', 'Zu\u0308*', 'Z?rich-?.xml'])
      expect(await namesIn(folder, pattern, `z/${pattern}`)).toEqual([decomposed, composed, `z/${decomposed}`])
    expect(await namesIn(folder, `z/${decomposed.normalize()}`)).toEqual([`z/${decomposed}`])
  })

  test('arguments are checked', () => {
    expect(() => files(1)).toThrow('paths must be a string or an array')
    expect(() => files([''])).toThrow('empty path')
    expect(() => files('a', { onError: 1 })).toThrow('onError must be a function')
  })
})

describe('zips', () => {
  const zipped = (members, options) => join(folderOf({ z: zipOf(members, options) }), 'z')
  const large = doc(...Array.from({ length: 80_000 }, () => randomBytes(12).toString('hex')))

  test.each([false, true])('members are files, with zip64 %s', async (is64) => {
    const members = [
      ['w\\b.xml', doc(1)],
      ['é.xml', doc(1), { method: 0 }],
      [Buffer.from('\x81.xml', 'latin1'), doc(1)],
      ['./g.xml.gz', gzipSync(doc(1))],
      ['w/', ''],
      ['_rels/.rels', doc(1)],
      ['__MACOSX/._g.xml', '\0'],
      ['twice.xml', doc(1)],
      ['twice.xml', doc(2)],
    ]
    const folder = folderOf({ 'x.xlsx': zipOf(members, { is64 }) })
    const inZip = async (path) => (await namesIn(folder, path)).map((name) => name.slice('x.xlsx/'.length))
    expect(await inZip('x.xlsx')).toEqual(['g.xml.gz', 'twice.xml', 'twice.xml', 'w/b.xml', 'é.xml', 'ü.xml'])
    expect(await inZip('*.xlsx/w')).toEqual(['w/b.xml'])
    expect(await inZip('x.xlsx/**/?.xml')).toEqual(['w/b.xml', 'é.xml', 'ü.xml'])
    expect(await inZip('x.xlsx/_rels/.rels')).toEqual(['_rels/.rels'])
    await expect(inZip('x.xlsx/none.xml')).rejects.toThrow('x.xlsx/none.xml: no such file')
  })

  test.each([0, 8])('a large member is streamed, with method %i', async (method) => {
    const { values, errors } = await valuesAndErrors(zipped([['a.xml', large, { method }]]))
    expect([values.length, values.at(-1), errors]).toEqual([80_000, large.slice(-32, -8), []])
  })

  test.each([
    [doc(1), { checksum: 1 }, 'its checksum is wrong'],
    [large, { checksum: 1 }, 'its checksum is wrong'],
    [doc(1), { size: 99 }, 'its size is wrong'],
    [doc(1), { size: 3 }, 'damaged'],
    [large, { size: 2 ** 21 + 1 }, 'its size is wrong'],
    [doc(1), { flags: 1 }, 'encrypted'],
    [doc(1), { method: 9 }, 'Deflate64'],
  ])('a bad member is named, and the next is read (%#)', async (content, odd, reason) => {
    const { values, errors } = await valuesAndErrors(
      zipped([
        ['a.xml', content, odd],
        ['b.xml', doc('next')],
      ]),
    )
    expect([values.at(-1), errors]).toEqual(['next', [expect.stringMatching(`z/a.xml: .*${reason}`)]])
  })

  test.each([0, 1])('every member is read, though the count has overflowed to %i', async (count) => {
    const bytes = zipOf([1, 2, 3].map((value) => [`${value}.xml`, doc(value)]))
    for (const fromEnd of [14, 12]) bytes.writeUInt16LE(count, bytes.length - fromEnd)
    expect(await valuesAndErrors(join(folderOf({ z: bytes }), 'z'))).toEqual({ values: [...'123'], errors: [] })
  })

  test('steps that name no folder hide no member', async () => {
    const folder = folderOf({ z: zipOf(['a/./b.xml', 'a/../c.xml', '/a//d.xml'].map((name) => [name, doc(1)])) })
    expect(await namesIn(folder, 'z')).toEqual(['z/a/b.xml', 'z/a/c.xml', 'z/a/d.xml'])
  })

  test.each([
    ['\r\n', false],
    ['\0'.repeat(10_000), true],
  ])('bytes behind it are passed over (%#)', async (behind, is64) => {
    const z = Buffer.concat([zipOf([['a.xml', doc(1)]], { is64 }), Buffer.from(behind)])
    expect(await namesIn(folderOf({ z }), 'z')).toEqual(['z/a.xml'])
  })

  // In Shift_JIS, 95 5C is one character and B1 is another. In CP437, 82 is "é".
  test.each([
    [['\x95\\.xml', 'a/\x95\\\x95\\.xml', '\xB1\x95\\.xml', '\x95\\a.xml'], '*.xml', 3],
    [['\x95\\\\\x95\\.xml', '\x95\\\\a.xml', 'b.xml'], '*/*.xml', 2],
    [['caf\x82\\', 'caf\x82\\a.xml', 'bar\\a.xml'], '*/*', 2],
  ])('no member is lost through the encoding of its name: %j', async (names, pattern, matches) => {
    const zip = zipped(names.map((name) => [Buffer.from(name, 'latin1'), name.endsWith('.xml') ? doc(1) : '']))
    const ones = (length) => ({ values: Array(length).fill('1'), errors: [] })
    expect(await valuesAndErrors(zip)).toEqual(ones(names.filter((name) => name.endsWith('.xml')).length))
    expect(await valuesAndErrors(`${zip}/${pattern}`)).toEqual(ones(matches))
  })

  test('among zips, one that is encrypted as a whole or empty is an error, and a lock file is not', async () => {
    const folder = folderOf({
      'a.xlsx': zipOf([['xl/s.xml', doc(1)]]),
      'b.XLSX': Buffer.from('d0cf11e0a1b11ae1', 'hex'),
      'c.xlsx': '',
      'd.xlsx': zipOf([['other.xml', doc(2)]]),
      '~$a.xlsx': '\x03ann',
      'notes.txt': '',
    })
    expect(await valuesAndErrors(`${folder}/*/xl/*.xml`)).toEqual({
      values: ['1'],
      errors: ['b.XLSX', 'c.xlsx'].map((name) => expect.stringContaining(`${name}: unlike other .xlsx files`)),
    })
  })

  test('one without XML is an error, also where a pattern has found it', async () => {
    const inner = zipOf([['a.xml', doc(1)]])
    const folder = folderOf({ 'a.zip': inner, 'b.zip': zipOf([['a.zip', inner]]) })
    expect(await valuesAndErrors(`${folder}/*.zip`)).toEqual({
      values: ['1'],
      errors: [`${folder}/b.zip: it holds no *.xml or *.xml.gz file`],
    })
  })

  test('one that is cut short is named', async () => {
    const folder = folderOf({ z: zipOf([['a.xml', doc(1)]]).subarray(0, -9) })
    await expect(namesIn(folder, 'z')).rejects.toThrow(/z: the zip cannot be read/)
  })

  test("the plain checksum is zlib's", () =>
    fc.assert(
      fc.property(fc.uint8Array(), fc.nat(), (bytes, before) => fallbackCrc32(bytes, before) === crc32(bytes, before)),
    ))
})

describe('errors', () => {
  const template = ['//i', field('.', { required: true })]
  const folder = () => folderOf({ 'a.xml': doc(1), 'b.xml': doc(2, '', 3), 'c.xml': doc(4) })

  test('a missing value names its file and its index in there', async () => {
    const path = folder()
    const error = { file: `${path}/b.xml`, path: '[1]', message: expect.stringMatching(/b\.xml: \[1\]/) }
    await expect(collect(toCsv(files(path), template))).rejects.toMatchObject(error)
    const skipped = []
    expect(await collect(records(files(path), template, { onInvalid: (error) => skipped.push(error) }))).toEqual([
      ...'1234',
    ])
    expect(skipped).toMatchObject([error])
    expect((await collect(toCsv(files(path, { onError() {} }), template))).join('')).toBe('value\n1\n2\n4\n')
  })

  test("neither an abort nor the consumer's error is reported as a file's error", async () => {
    const errors = []
    const source = files(folder(), { onError: (error) => errors.push(error) })
    const stop = new AbortController()
    const reading = records(source, ['//i'], { signal: stop.signal })
    await reading.next()
    stop.abort('enough')
    await expect(collect(reading)).rejects.toBe('enough')
    const stream = Readable.from(records(source, ['//i']))
    await expect(stream.forEach(() => void stream.destroy(new Error('full')))).rejects.toThrow('full')
    expect(errors).toEqual([])
  })

  const long = doc(...Array.from({ length: 100_000 }, (_, index) => index))
  async function readWhile(change) {
    const path = join(folderOf({ 'a.xml': long }), 'a.xml')
    let count = 0
    for await (const _ of records(files(path), ['//i'])) if (count++ === 0) change(path)
    return count
  }

  test.each([
    ['grows', (path) => appendFileSync(path, doc(1))],
    ['shrinks', (path) => truncateSync(path, 600_000)],
    ['is rewritten', (path) => writeFileSync(path, long.replaceAll('9', '88'))],
  ])('a file that %s is an error', (_, change) => expect(readWhile(change)).rejects.toThrow(/a\.xml: the file changed/))

  test('one that vanishes is read as it was', async () => expect(await readWhile(rmSync)).toBe(100_000))
})

test('file-name() is empty for any other source', async () => {
  await collect(records(files(folderOf(docs('a.xml'))), ['//i', 'file-name()']))
  expect(await collect(records(doc(1), ['//i', 'file-name()']))).toEqual([''])
  expect(transformSync(doc(1), 'file-name()')).toBe('')
})

describe('files without records', () => {
  async function messagesFor(others, template = ['//i'], options = {}) {
    const folder = folderOf({ 'a.xml': '<r><is><i>1</i></is></r>', ...others })
    const findings = await explain(files(folder), template, options)
    return findings.map(({ code, message }) => `${code} ${message.replaceAll(`${folder}/`, '')}`)
  }

  test.each([[['//i']], [{ all: ['//i'], n: 'count(//i)' }]])('another root is told, for %j', async (template) =>
    expect(await messagesFor({ 'b.xml': '<n:r xmlns:n="u"><n:i/></n:r>', 'c.xml': '<r/>' }, template)).toEqual([
      `NO_RECORDS 1 of 3 files gave no record (b.xml): the root is "n:r"; try namespaces: 'ignore'`,
    ]),
  )

  test('so is a near miss', async () => {
    expect(await messagesFor({ 'b.xml': '<r><is><I/></is></r>' })).toEqual([
      expect.stringMatching(/b\.xml\): there is "r\/is\/I"$/),
    ])
    expect(await messagesFor({ 'b.xml': '<r xmlns="u"><i/></r>' }, ['//i'], { namespaces: { '': '' } })).toEqual([
      expect.stringMatching(/in the namespace "u"/),
    ])
  })

  test('but not a file that just has none', async () => {
    expect(await messagesFor({ 'b.xml': '<r><is/></r>', 'c.xml': '<r><is><i>2</i></is></r>' }, ['//i[. = 1]'])).toEqual(
      [],
    )
    expect(await messagesFor({ 'b.xml': '<n:r xmlns:n="u"/>' }, ['//i'], { namespaces: 'ignore' })).toEqual([])
  })
})
