import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { records, transformSync } from '../../src/index.js'
import { collect, thrownBy } from '../support/helpers.js'

test.each(['\uFEFF\uFEFF<a/>', '<?xml version="1.0"?>\n\uFEFF<a/>'])('a stray byte order mark is named', (xml) =>
  expect(thrownBy(() => transformSync(Buffer.from(xml), 'a')).message).toMatch(
    /^text outside the root element: "\\ufeff" at line \d, column 1; \\ufeff is a byte order mark/,
  ),
)

test.each(['./', 'd/', 'a', 'a.xml'])('a gzipped tar archive that starts with %s is named', async (name) => {
  const archive = gzipSync(Buffer.from(`${name.padEnd(257, '\0')}ustar`.padEnd(512, '\0')))
  const message = 'the input is a tar archive; unpack it into a pipe: tar -xOf FILE MEMBER | ...'
  await expect(collect(records(archive, ['a']))).rejects.toMatchObject({ message })
})

test.each([
  ['', {}, 'the document is empty: expected a root element'],
  ['<a/>', { limits: { maxBytes: 2 } }, 'the input is larger than limits.maxBytes (2)'],
  [Buffer.from('\0\0\0<\0\0\0a'), {}, 'the input looks like UTF-32, which is not supported; convert it to UTF-8'],
  [Buffer.from('BZh9'), {}, 'the input is bzip2 data; unpack it into a pipe: bzip2 -dc FILE | ...'],
  ['x<a/>', {}, 'text outside the root element: "x" at line 1, column 1; recover: true repairs this'],
])('only an error about a place names one', (input, options, message) =>
  expect(thrownBy(() => transformSync(input, 'a', options))).toMatchObject({ message, line: 1, column: 1 }),
)
