import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const insert = (args, xml) => workspace().xmlsift(['insert', ...args], xml)

test('a reference is added to a project file with CRLF and a byte order mark', async () => {
  const project = (lines) =>
    ['\uFEFF<Project>', '  <ItemGroup>', '    <Ref Include="A" />', ...lines, '  </ItemGroup>', '</Project>'].join(
      '\r\n',
    )
  const { xmlsift, read } = workspace({ 'a.csproj': project([]) })
  const markup = '<Ref Include="B">\n  <Assets>all</Assets>\n</Ref>'
  expect(await xmlsift(['insert', '//ItemGroup', markup, 'a.csproj', '--write'])).toEqual(ok(''))
  expect(`${read('a.csproj')}`).toBe(project(['    <Ref Include="B">', '      <Assets>all</Assets>', '    </Ref>']))
})

test.each([
  ['last', '<r><a>1<a/></a><a>2<a/></a></r>'],
  ['first', '<r><a><a/>1</a><a><a/>2</a></r>'],
  ['before', '<r><a/><a>1</a><a/><a>2</a></r>'],
  ['after', '<r><a>1</a><a/><a>2</a><a/></r>'],
])('--where %s inserts once at each match', async (where, after) =>
  expect(await insert(['//a', '<a/>', '--where', where], '<r><a>1</a><a>2</a></r>')).toEqual(ok(after)),
)

test('text goes beside both text and elements', async () =>
  expect(await insert(['r/node()', '+', '--where', 'after'], '<r>a<b/>c</r>')).toEqual(ok('<r>a+<b/>+c+</r>')))

test('the file keeps its encoding', async () => {
  const latin = (content) => Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?><r>${content}</r>`, 'latin1')
  const { xmlsift, read } = workspace({ 'a.xml': latin('') })
  expect(await xmlsift(['insert', 'r', '<a>é中</a>', 'a.xml', '-o', 'b.xml'])).toEqual(ok(''))
  expect(read('b.xml')).toEqual(latin('<a>é&#x4E2D;</a>'))
})

test.each([
  ['<r xmlns="u">', '<p:a><p:b/></p:a>', '<a><b/></a>'],
  ['<r xmlns:q="u">', '<p:a p:k="1"/>', '<q:a q:k="1"/>'],
  ['<r xmlns:p="other">', '<p:a><p:b/></p:a>', '<p:a xmlns:p="u"><p:b/></p:a>'],
  ['<r xmlns="u">', '<p:a xmlns:p="own"/>', '<p:a xmlns:p="own"/>'],
  ['<r xmlns:q="u">', '<p:a xmlns:q="own"/>', '<p:a xmlns:q="own" xmlns:p="u"/>'],
  ['<r xmlns:q="v">', '<q:a xml:lang="en"/>', '<q:a xml:lang="en"/>'],
])('in %s, the prefixes of %s keep their meaning', async (start, markup, written) =>
  expect(await insert(['*', markup, '--ns', 'p=u'], `${start}</r>`)).toEqual(ok(`${start}${written}</r>`)),
)

test.each([
  [['r'], 2, 'and the markup'],
  [['r', '<a>\n</b>'], 2, 'in the markup: expected </a> (opened on line 1) but found </b> at line 2, column 1'],
  [['r', '&e;'], 2, "use --entities html if it is HTML's, or give its text with --entity\n"],
  [['r', '<a/>', '--where', 'inside'], 2, '--where must be one of'],
  [['//a', '<p:b/>'], 1, '<stdin>:2:3: the prefix of "p:b" is not declared'],
  [['//@k', '<b/>'], 1, '<stdin>:2:6: insert needs an element'],
  [['r', '<b/>', '--where', 'after'], 1, '<stdin>:1:1: only comments and instructions'],
  [['//A', '<b/>'], 1, 'did you mean "//a"'],
])('%j prints nothing', async (args, status, message) =>
  expect(await insert(args, '<r>\n  <a k="1"/>\n</r>')).toEqual({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  }),
)

test.each([
  ['<r></r>', true],
  ['<!DOCTYPE r [<!ENTITY nbsp "&#160;">]><r></r>', false],
  ['<r>&eacute;</r>', false],
])('an entity inserted into %s is warned of only if that file needed none before', async (xml, warns) =>
  expect(await insert(['r', '<b>&nbsp;</b>', '--entities', 'html'], xml)).toEqual({
    status: 0,
    stdout: xml.replace('</r>', '<b>&nbsp;</b></r>'),
    stderr: warns ? expect.stringContaining('an entity that this file does not declare') : '',
  }),
)
