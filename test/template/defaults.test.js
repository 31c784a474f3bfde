import { expect, test } from 'vitest'
import { field, first, records, toCsv, transformSync } from '../../src/index.js'
import { collect, thrownBy } from '../support/helpers.js'
import { plainTransform } from '../support/reference.js'

const item = '<o><l>35</l><l/><blank> </blank><zero>0</zero><bad>2024-02-30</bad><day>2024-02-29</day></o>'

test.each([
  ['sum(l)', Number.NaN],
  ['max(l)', Number.NaN],
  ['round(avg(l) * 2)', Number.NaN],
  ['none * min(l)', Number.NaN],
  ['l + blank', Number.NaN],
  ['zero div zero', Number.NaN],
  ['number(substring(iso-date(bad), 1, 4))', Number.NaN],
  ['iso-date(bad)', ''],
  ['substring(iso-date(bad), 1, 10)', ''],
  ['coalesce(iso-date(none), iso-date(bad))', ''],
  ['string-join(bad, "", iso-date(.))', ''],
  [first('bad', 'iso-date(.)'), ''],
  ['sum(blank)', 'default'],
  ['avg(none)', 'default'],
  ['sum(none) div count(none)', 'default'],
  ['l * blank', 'default'],
  ['l + none', 'default'],
  ['blank + 1', 'default'],
  ['iso-date(none)', 'default'],
  ['iso-date(blank)', 'default'],
  ['substring-after(iso-date(day), "T")', 'default'],
  ['if(iso-date(bad), iso-date(bad), "")', 'default'],
  ['bad[iso-date(.)]', 'default'],
  ['coalesce(iso-date(bad), iso-date(day))', '2024-02-29'],
])('with a default, %j is %j for every builder and writer', async (expression, value) => {
  const template = ['r/o', { value: field(expression, { default: 'default' }), next: 'count(l)' }]
  // Enough for generated code.
  const count = 1500
  const xml = `<r>${item.repeat(count)}</r>`
  const expected = Array(count).fill({ value, next: 2 })
  expect(plainTransform(xml, template)).toEqual(expected)
  expect(transformSync(xml, template)).toEqual(expected)
  expect(await collect(records(xml, template))).toEqual(expected)
  expect((await collect(toCsv(xml, template, { header: false }))).join('')).toBe(`${value || ''},2\n`.repeat(count))
})

test('required refuses a date that failed, and map gets it', async () => {
  const required = field('iso-date(//bad)', { required: true })
  expect(thrownBy(() => transformSync(item, required)).message).toContain('a date is required, but the text is not one')
  await expect(collect(toCsv(item, ['o', field('iso-date(bad)', { required: true })]))).rejects.toMatchObject({
    code: 'VALUE_REQUIRED',
  })
  expect(transformSync(item, field('iso-date(//bad)', { default: null, map: (text) => [text] }))).toEqual([''])
})

test.each([
  ['03 Jun 07 11:20 -0400', '2007-06-03T11:20:00-04:00'],
  ['Sat, 31 Dec 49', '2049-12-31'],
  ['1 Jan 50 00:00:01 GMT', '1950-01-01T00:00:01Z'],
  ['29 Feb 00 10:00 EST', '2000-02-29T10:00:00-05:00'],
  ['Tue, Jun 4 2024 04:05:06 +0000', '2024-06-04T04:05:06+00:00'],
  ['June 4, 2024', '2024-06-04'],
  ['Tue Jun 04 2024 04:05:06 GMT+0200 (Central European Summer Time)', '2024-06-04T04:05:06+02:00'],
  ['Tue Jun  4 04:05:06 UTC 2024', '2024-06-04T04:05:06Z'],
  ...['Jun 4 24', 'Feb 30 2024', 'Foo Jun 4 2024', '4 Jun 024 04:05'].map((text) => [text, '']),
])('the date %j is %j', (text, expected) => expect(transformSync(`<d>${text}</d>`, 'iso-date(d)')).toBe(expected))
