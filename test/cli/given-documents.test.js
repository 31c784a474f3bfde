import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { workspace } from '../support/workspace.js'
import { zipOf } from '../support/zips.js'

test("the manual's command gives the text of each cell of a workbook", async () => {
  const book = zipOf([
    [
      'xl/sharedStrings.xml',
      '<sst><si><t>cup</t></si><si><r><t>東</t></r><r><t>京</t></r><rPh><t>x</t></rPh></si></sst>',
    ],
    ['xl/worksheets/1.xml', '<w><c t="s"><v>1</v></c><c><v>0</v></c><c t="inlineStr"><is><t>own</t></is></c></w>'],
    ['xl/worksheets/2.xml', '<w><c t="s"><v>0</v></c></w>'],
  ])
  const [, column] = /-c "(text=.*)"/.exec(readFileSync('docs/files.md', 'utf8'))
  const args = ['records', 'b.xlsx/xl/worksheets/*.xml', '--doc', 's=b.xlsx/xl/sharedStrings.xml', '--each', '//c']
  const result = await workspace({ 'b.xlsx': book }).xmlsift([...args, '-c', column, '--format', 'csv'])
  expect(result).toMatchObject({ status: 0, stdout: 'text\n東京\n0\nown\ncup\n', stderr: '' })
})

test('a lookup by file-name() follows the file', async () => {
  const files = {
    'a.xml': '<r><i/><i/></r>',
    'b.xml': '<r><i/></r>',
    'm.txt': '<m><f n="b.xml">B</f><f n="a.xml">A</f></m>',
  }
  const template = JSON.stringify(['//i', 'doc("m")/m/f[@n = file-name()]'])
  const { stdout } = await workspace(files).xmlsift(['records', template, 'a.xml', 'b.xml', '--doc', 'm=m.txt'])
  expect(stdout).toBe('"A"\n"A"\n"B"\n')
})

test.each([
  ['s=bad.xml', /--doc bad\.xml:1:7: cannot be read: expected <\/a>/],
  ['s=latin1.txt', /--doc latin1\.txt:3:5: cannot be decoded/],
  ['s=*.xml', /names 2 files/],
  ['t=a.xml', /unknown document "s".*--doc NAME=FILE/],
])('--doc %s stops the command', async (value, message) => {
  const files = {
    'a.xml': '<r/>',
    'bad.xml': '<s><a></s>',
    'latin1.txt': Buffer.from('<s>\r\n\n<a>bé</a></s>', 'latin1'),
  }
  const result = await workspace(files).xmlsift(['get', 'doc("s")', 'a.xml', '--doc', value])
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) })
})

test('set --expr warns of an undeclared entity in the other document', async () => {
  const files = { 'a.xml': '<r t=""/>', 's.xml': '<s>&foo;</s>' }
  const { stderr } = await workspace(files).xmlsift([
    'set',
    'r/@t',
    '--expr',
    'doc("s")/s',
    'a.xml',
    '--doc',
    's=s.xml',
  ])
  expect(stderr).toMatch(/warning: .*&foo;/)
})
