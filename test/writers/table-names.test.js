import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fileNameOf, folderNameOf, placeFolders } from '../../src/writers/folder/names.js'
import { UniqueNames } from '../../src/writers/tables/unique-names.js'

const LINUX = { foldsCase: false, hasDevices: false }
const MACOS = { foldsCase: true, hasDevices: false }
const WINDOWS = { foldsCase: true, hasDevices: true }

const foldersOf = (values, column = 'k') => values.map((value) => `${folderNameOf(column, value)}/`)

test('only values that clash are spelled another way, and only where case is folded', () => {
  const folders = foldersOf(['Open', 'open', 'OPEN', 'Shut', 'É', 'é'])
  expect(placeFolders(folders, LINUX)).toEqual(folders)
  expect(placeFolders(folders, MACOS)).toEqual([
    'k=%4Fpen/',
    'k=open/',
    'k=%4F%50%45%4E/',
    'k=Shut/',
    'k=%C3%89/',
    'k=%C3%A9/',
  ])
})

test('names clash only within one parent', () =>
  expect(placeFolders(['a=X/b=Y/', 'a=x/b=y/', 'a=z/b=Y/', 'a=z/b=y/'], MACOS)).toEqual([
    'a=%58/b=Y/',
    'a=x/b=y/',
    'a=z/b=%59/',
    'a=z/b=y/',
  ]))

test('each value has a folder of its own that decodes to it, in any order', () => {
  const part = fc.constantFrom('a', 'A', 'é', 'É', 'e\u0301', '%', '41', '_', '.', ' ', '=')
  const value = fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => parts.join(''))
  fc.assert(
    fc.property(fc.uniqueArray(value, { minLength: 30, maxLength: 60 }), (values) => {
      const placed = placeFolders(foldersOf(values), WINDOWS)
      expect(new Set(placed.map((name) => name.normalize().toLowerCase())).size).toBe(values.length)
      expect(placed.map((name) => decodeURIComponent(name.slice(2, -1)))).toEqual(values)
      expect(placed.filter((name) => /[. ]\/$/.test(name))).toEqual([])
      expect(placeFolders(foldersOf(values).reverse(), WINDOWS).reverse()).toEqual(placed)
    }),
  )
})

test('no text gets a name that DuckDB reads as NULL', () => {
  const values = ['NULL', 'null', 'nullable', '__HIVE_DEFAULT_PARTITION__']
  expect(foldersOf(values)).toEqual([
    'k=%4EULL/',
    'k=%6Eull/',
    'k=nullable/',
    'k=%5F%5FHIVE%5FDEFAULT%5FPARTITION%5F%5F/',
  ])
  const placed = placeFolders(foldersOf([...values, 'Null', '', '__hive_default_partition__']), MACOS)
  expect(new Set(placed.map((name) => name.toLowerCase())).size).toBe(7)
})

test('no value keeps its name, and a name that grows too long is cut', () => {
  const values = ['', '__hive_default_partition__', 'A'.repeat(100), 'a'.repeat(100)]
  const [none, small, long] = placeFolders(foldersOf(values), MACOS)
  expect([none, small]).toEqual(['k=__HIVE_DEFAULT_PARTITION__/', 'k=%5F_hive_default_partition__/'])
  expect(long).toMatch(/^k=~\w{32}\/$/)
})

test.each([
  ['CON', '%43ON.csv'],
  ['nul', '%6Eul.csv'],
  ['Com1', '%43om1.csv'],
  ['lpt²', '%6Cpt².csv'],
  ['aux.x', '%61ux.x.csv'],
  ['prn ', '%70rn .csv'],
  ['console', 'console.csv'],
  ['com10', 'com10.csv'],
  ['aux_x', 'aux_x.csv'],
])('the table %j is the file %j on Windows', (table, file) =>
  expect([fileNameOf(table, WINDOWS), fileNameOf(table, MACOS)]).toEqual([file, `${table}.csv`]),
)

test('a column does not make its folder a device', () => {
  const folders = [...foldersOf(['1'], 'aux.x'), ...foldersOf(['NUL'], 'con')]
  expect(placeFolders(folders, WINDOWS)).toEqual(['%61ux.x=1/', 'con=NUL/'])
  expect(placeFolders(folders, LINUX)).toEqual(folders)
})

test('small letters that share a capital clash', () => {
  const names = new UniqueNames([], true)
  expect(['οσ', 'ος'].map((name) => names.take(name))).toEqual(['οσ', 'ος_2'])
})
