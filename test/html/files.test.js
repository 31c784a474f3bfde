import { expect, test } from 'vitest'
import { HtmlFiles, listPages } from '../../src/html/files.js'
import { readSettings } from '../../src/options/settings.js'
import { itemIterator } from '../../src/reading/stream/items.js'
import { readRecords } from '../../src/reading/stream/records.js'
import { compileForRecords } from '../../src/template/compile.js'
import { collect, folderOf } from '../support/helpers.js'
import { workersOf } from '../support/workers.js'

test('workers convert pages, and leave one with invalid bytes for the calling thread to report', async () => {
  const texts = Array.from({ length: 60 }, (_, index) => (index === 41 ? '\xE9' : String(index)))
  const folder = folderOf(
    Object.fromEntries(texts.map((text, index) => [`${100 + index}.html`, Buffer.from(`<li>${text}`, 'latin1')])),
  )
  const [settings, tally, reported] = [readSettings({}), { proved: 0 }, []]
  const report = (_, name) => reported.push(name)
  const inputs = new HtmlFiles(await listPages([folder]), { invalidBytes: 'warning' }, report)
  inputs.onWarning = report
  const job = { inputs, settings, template: compileForRecords(['//li'], settings), workers: workersOf(4096, 2, tally) }
  const records = await collect(itemIterator((yieldItems) => readRecords(job, undefined, (items) => yieldItems(items))))
  expect(records).toEqual(texts.with(41, '\uFFFD'))
  expect(reported).toEqual([expect.stringMatching(/141\.html$/)])
  expect(tally.proved).toBeGreaterThan(10)
})
