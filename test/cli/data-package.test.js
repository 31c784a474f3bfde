import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const XML = '<r><o k="A"><Größe/><注文/><Item/><item/></o></r>'
const TEMPLATE = JSON.stringify(['r/o', { k: '@k', Größe: ['Größe'], 注文: ['注文'], 'a b': ['Item'], a_b: ['item'] }])

async function manifestAfter({ xmlsift, read }, ...flags) {
  expect(await xmlsift(['tables', TEMPLATE, '-o', 'out', ...flags], XML)).toEqual(ok(''))
  return JSON.parse(read('out/datapackage.json'))
}

test('resources get names that Frictionless takes, and keep those that it took', async () => {
  const { resources } = await manifestAfter(workspace())
  expect(resources.map(({ name, title, path }) => [name, title, path])).toEqual([
    ['o', undefined, 'o.csv'],
    ['o_grosse', 'o_Größe', 'o_Größe.csv'],
    ['o_u6ce8u6587', 'o_注文', 'o_注文.csv'],
    ['o_a_b_2', 'o_a b', 'o_a b.csv'],
    ['o_a_b', undefined, 'o_a_b.csv'],
  ])
})

test('a foreign key names the resource of its own folder', async () => {
  const { resources } = await manifestAfter(workspace(), '--split-by', 'k')
  expect(resources[0]).toMatchObject({ name: 'k_a/o', path: 'k=A/o.csv' })
  expect(resources[1].schema.foreignKeys[0].reference.resource).toBe('k_a/o')
})

test('a folder whose resources have the names of their tables is still replaced', async () => {
  const space = workspace()
  const manifest = await manifestAfter(space)
  const resources = manifest.resources.map(({ title, ...rest }) => ({ ...rest, name: title ?? rest.name }))
  writeFileSync(join(space.cwd, 'out/datapackage.json'), JSON.stringify({ ...manifest, resources }))
  expect(await manifestAfter(space)).toEqual(manifest)
})

test.each([[[]], [['--sql', 'sqlite']]])('declared types are the types of the fields, with %j', async (flags) => {
  const { xmlsift, read } = workspace()
  const item = {
    n: 'xs:integer(@n)',
    d: 'xs:decimal(@d)',
    b: 'xs:boolean(@b)',
    day: 'xs:date(@t)',
    t: 'xs:dateTime(@t)',
  }
  const args = ['tables', JSON.stringify(['o', item]), '-o', 'out', '--key', 'n', ...flags]
  expect(await xmlsift(args, '<o n="-1" d="-.50" b="0" t="2024-05-01"/>')).toEqual(ok(''))
  expect(String(read('out/o.csv'))).toBe('n,d,b,day,t\n-1,-0.50,false,2024-05-01,2024-05-01\n')
  expect(JSON.parse(read('out/datapackage.json')).resources[0].schema.fields).toEqual([
    { name: 'n', type: 'integer' },
    { name: 'd', type: 'number' },
    { name: 'b', type: 'boolean' },
    { name: 'day', type: 'date' },
    { name: 't', type: 'datetime', format: 'any' },
  ])
})
