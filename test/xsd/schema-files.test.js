import { join } from 'node:path'
import { expect, test } from 'vitest'
import { SchemaFiles } from '../../src/xsd/schema-files.js'
import { folderOf } from '../support/helpers.js'

const FILES = {
  'a/main.xsd': 'main',
  'a/b/t.xsd': 'below',
  'a/t.xsd': 'beside',
  't.xsd': 'above',
  'a/x y.xsd': 'space',
}

test.each([
  ['b/t.xsd', 'below'],
  ['b\\t.xsd', 'below'],
  [' ./t.xsd ', 'beside'],
  ['../t.xsd', 'above'],
  ['x%20y.xsd', 'space'],
  ['x y.xsd', 'space'],
  ['https://example.invalid/b/t.xsd?v=1#top', 'beside'],
  ['//example.invalid/b/t.xsd', 'beside'],
  ['file:///b/t.xsd', 'beside'],
])('%s is found from the file that names it', (location, content) => {
  const [given, disk] = [new SchemaFiles(FILES), new SchemaFiles()]
  expect(given.referenced(location, given.main('./a/main.xsd')).content).toBe(content)
  expect(String(disk.referenced(location, disk.main(join(folderOf(FILES), 'a/main.xsd'))).content)).toBe(content)
})

test('a file is one object, however it is reached', () => {
  const files = new SchemaFiles()
  const main = files.main(join(folderOf(FILES), 'a/main.xsd'))
  expect(files.referenced('../main.xsd', files.referenced('b/t.xsd', main))).toBe(main)
})

test('a file that is missing or cannot be read is named', () => {
  const [files, folder] = [new SchemaFiles(FILES), folderOf(FILES)]
  const main = files.main('a/main.xsd')
  expect(() => files.referenced('b/no.xsd', main)).toThrow(
    'a/main.xsd needs the schema a/b/no.xsd, which is not in the files option',
  )
  expect(() => files.referenced('http://example.invalid/no.xsd', main)).toThrow(/a\/no\.xsd.*nothing is fetched/)
  expect(() => files.main(join(folder, 't.xsd'))).toThrow('is not in the files option')
  expect(() => new SchemaFiles().main(join(folder, 'no.xsd'))).toThrow(/no\.xsd does not exist/)
  expect(() => new SchemaFiles().main(folder)).toThrow('it is not a file')
  expect(() => new SchemaFiles({ 'a.xsd': 1 })).toThrow('files["a.xsd"] must be a string')
})
