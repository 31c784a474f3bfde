import { expect, test } from 'vitest'
import { workspace } from '../support/workspace.js'

test.each([
  ['{\n  "a": "b",\n}', 'JSON allows no trailing comma at line 2, column 11'],
  ['[\r\n"r/i",\r\n{"😀": [{}, [], -1.5e3, null, "\\"]"]},\r\n]', 'JSON allows no trailing comma at line 3, column 37'],
  ['{\n"a": "b"\n"c": "d"}', 'expected "," or "}" but found a string at line 3, column 1'],
  ['{\n// why\n"a": "b"}', 'expected a key in double quotes but found "/" at line 2, column 1'],
  ['{"a" "b"}', 'expected ":" but found a string at line 1, column 6'],
  ['{"a": }', 'expected a value but found "}" at line 1, column 7'],
  ['["\\d"]', 'expected a value but found a string with a bad escape, a line break or no end at line 1, column 2'],
  ['["a"\n', 'expected "," or "]" but found the end at line 2, column 1'],
  ['["a"],', 'expected the end but found "," at line 1, column 6'],
  ['', 'expected a value but found the end at line 1, column 1'],
])('the syntax error in the template %j has its place', async (text, message) => {
  const stderr = `xmlsift: cannot read the template "t.json": ${message}\n`
  const { xmlsift } = workspace({ 't.json': text, 'a.xml': '<r/>' })
  expect(await xmlsift(['transform', 't.json', 'a.xml'])).toEqual({ status: 2, stdout: '', stderr })
})

test('an inline template has it too', async () => {
  const { stderr } = await workspace({ 'a.xml': '<r/>' }).xmlsift(['transform', '["r",]', 'a.xml'])
  expect(stderr).toContain('JSON allows no trailing comma at line 1, column 5')
})
