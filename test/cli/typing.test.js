import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const FILES = {
  'a.xml': '<r><o><zip>10115</zip><n>3</n></o></r>',
  'b.xml': '<r><o><zip>80331</zip><n>1.50</n></o></r>',
  'o.xsd': `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r"><complexType><sequence>
    <element name="o" maxOccurs="unbounded"><complexType><sequence>
      <element name="zip" type="string"/><element name="n" type="int" maxOccurs="2"/>
    </sequence></complexType></element></sequence></complexType></element></schema>`,
}

test('--typed looks at the values of every file', async () => {
  const { stdout } = await workspace(FILES).xmlsift(['infer', '--each', '//o', '--typed', 'a.xml', 'b.xml'])
  expect(JSON.parse(stdout)).toEqual(['//o', { zip: 'zip', n: 'xs:decimal(n)' }])
})

test('--xsd gives types and lists, and names a value that does not fit', async () => {
  const { xmlsift } = workspace(FILES)
  const args = ['records', '--each', '//o', '--xsd', 'o.xsd']
  expect(await xmlsift([...args, 'a.xml'])).toEqual(ok('{"zip":"10115","n":[3]}\n'))
  expect(await xmlsift([...args, 'b.xml'])).toMatchObject({ status: 1, stderr: expect.stringMatching(/b\.xml.*1\.50/) })
})

test.each([
  [[], 'INTEGER'],
  [['--typed'], 'TEXT'],
  [['--xsd', 'o.xsd'], 'TEXT'],
])('with %j a postcode is %s in load.sql', async (flags, type) => {
  const { xmlsift, read } = workspace(FILES)
  await xmlsift(['tables', '--each', '//o', 'a.xml', '--sql', 'sqlite', '-o', 'out', ...flags])
  expect(String(read('out/load.sql'))).toContain(`"zip" ${type}`)
})

test.each([
  [['records', '["//o", "n"]', '--typed'], '--typed goes with --each alone'],
  [['infer', '--typed', '--xsd', 'o.xsd'], 'give only one'],
  [['infer', '--xsd', 'lost.xsd'], 'the schema lost.xsd does not exist'],
])('%j is a usage error', async (args, message) =>
  expect(await workspace(FILES).xmlsift([...args, 'a.xml'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  }),
)
