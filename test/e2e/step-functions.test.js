// The example's bundle against an S3 server on 127.0.0.1. Nothing here reaches AWS.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { writeCatalog } from '../../examples/bullmq/catalog.js'
import { outputOf, scratchFolder } from '../support/helpers.js'
import { csvOf, installExample } from './support/example.js'
import { requireTool } from './support/tools.js'

const template = ['catalog/product', { id: '@id', name: 'name' }]
const input = { bucket: 'source', key: 'catalog.xml', template, shardBytes: 2 ** 21 }
let [cwd, server, s3, handlers] = []

beforeAll(async () => {
  cwd = await installExample('step-functions')
  await outputOf('npm', ['run', 'build'], { cwd })
  const S3rver = requireTool('s3rver')
  const configureBuckets = [{ name: 'source' }, { name: 'work' }]
  server = new S3rver({ address: '127.0.0.1', port: 0, silent: true, directory: join(cwd, 's3'), configureBuckets })
  const env = {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${(await server.run()).port}`,
    AWS_ACCESS_KEY_ID: 'S3RVER',
    AWS_SECRET_ACCESS_KEY: 'S3RVER',
    AWS_PROFILE: undefined,
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
    // This server knows no checksums.
    AWS_REQUEST_CHECKSUM_CALCULATION: 'WHEN_REQUIRED',
    WORK_BUCKET: 'work',
  }
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value)
  const require = createRequire(join(cwd, 'package.json'))
  s3 = new (require('@aws-sdk/client-s3').S3)({ endpoint: env.AWS_ENDPOINT_URL })
  handlers = require('./dist/handlers.cjs')
}, 600_000)

afterAll(() => {
  server.httpServer.closeAllConnections()
  return server.close()
})

const textOf = async (Key) => (await s3.getObject({ Bucket: 'work', Key })).Body.transformToString()
const upload = (Body) => s3.putObject({ Bucket: input.bucket, Key: input.key, Body })
const definition = () => JSON.parse(readFileSync(join(cwd, 'machine.asl.json'), 'utf8'))

/** Follows the definition, as far as it uses the language. Every shard is read twice, as after a retry. */
async function execute({ StartAt, States }, given) {
  let data = given
  const at = (path, item) => (path === '$$.Map.Item.Value' ? item : data[path.slice(2)])
  for (let state = States[StartAt]; state && state.Type !== 'Succeed'; ) {
    if (state.Type === 'Task') {
      data = await handlers[`${/\w+(?=Arn)/.exec(state.Resource)[0].toLowerCase()}Handler`](data)
      expect(JSON.stringify(data ?? null).length).toBeLessThan(1000)
    }
    if (state.Type === 'Map') {
      expect(state.ResultPath).toBeNull()
      const items = JSON.parse(await textOf(at(state.ItemReader.Parameters['Key.$'])))
      const select = (item) =>
        Object.entries(state.ItemSelector).map(([key, path]) => [key.slice(0, -2), at(path, item)])
      await Promise.all(
        [...items, ...items].map((item) => execute(state.ItemProcessor, Object.fromEntries(select(item)))),
      )
    }
    const choice = state.Choices?.find((each) => at(each.Variable) === each.BooleanEquals)
    state = States[choice?.Next ?? state.Default ?? state.Next]
  }
  return data
}

test('the definition is valid, and the template fills its blanks', () => {
  const fill = (_, name) => (name.endsWith('Arn') ? `arn:aws:lambda:us-east-1:123456789012:function:${name}` : 'work')
  const validate = (machine) =>
    requireTool('asl-validator')(JSON.parse(JSON.stringify(machine).replace(/\$\{(\w+)}/g, fill)))
  expect(validate(definition()).errors).toEqual([])
  expect(validate({ ...definition(), StartAt: 'Nowhere' }).isValid).toBe(false)
  const sam = readFileSync(join(cwd, 'template.yaml'), 'utf8')
  for (const [, name] of JSON.stringify(definition()).matchAll(/\$\{(\w+)}/g)) expect(sam).toContain(`  ${name}: !`)
  expect([...sam.matchAll(/Handler: handlers\.(\w+)/g)].map(([, name]) => name).sort()).toEqual(
    Object.keys(handlers).sort(),
  )
})

test('the parts of the manifest are the CSV of the whole, after a wrong guess', async () => {
  const file = join(scratchFolder(), 'catalog.xml')
  writeCatalog(file, 12)
  await upload(readFileSync(file))
  const { manifestKey, rounds } = await execute(definition(), input)
  const { parts } = JSON.parse(await textOf(manifestKey))
  expect([parts.length, rounds]).toEqual([6, 2])
  expect((await Promise.all(parts.map(textOf))).join('') === (await csvOf(JSON.stringify(template), file))).toBe(true)
})

test('broken XML fails the execution with its place', async () => {
  await upload(`<catalog>\n${'<product id="1"/>\n'.repeat(1000)}</katalog>`)
  await expect(execute(definition(), { ...input, shardBytes: 5000 })).rejects.toMatchObject({
    name: 'XmlError',
    line: 1002,
  })
})

test('an object that changes after it was split is not read', async () => {
  await upload('<catalog><product id="1"/></catalog>')
  const state = await handlers.splitHandler(input)
  await upload('<catalog><product id="2"/></catalog>')
  const [shard] = JSON.parse(await textOf(state.shardsKey))
  await expect(handlers.readHandler({ ...state, shard })).rejects.toMatchObject({ name: 'PreconditionFailed' })
})
