import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { outputOf, root } from '../support/helpers.js'

test("the manual's commands load a folder of tables into SQLite", async () => {
  const cwd = inject('app')
  copyFileSync(join(root, 'examples/orders/orders.xml'), join(cwd, 'orders.xml'))
  const page = readFileSync(join(root, 'docs/tables.md'), 'utf8')
  const [tables] = /npx xmlsift tables .*/.exec(page)
  const [sqlite] = /^sqlite3 .*?(?=^```)/ms.exec(page)
  expect(await outputOf('sh', ['-ec', `${tables}\n${sqlite}`], { cwd })).toBe('Birch Cafe|4.5\nÅsa & Co|34.5\n')
})
