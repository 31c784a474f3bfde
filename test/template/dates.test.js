import fc from 'fast-check'
import { expect, test } from 'vitest'
import { transformSync } from '../../src/index.js'

const isoDate = (text) => transformSync(`<d>${text}</d>`, 'iso-date(d)')

test.each([
  ['Tue, 06 Feb 2024 09:15:00 CET', '2024-02-06T09:15:00+01:00'],
  ['2024-06-04 09:15 cest', '2024-06-04T09:15:00+02:00'],
  ['Tue Jun 4 09:15:00 ACST 2024', '2024-06-04T09:15:00+09:30'],
  ['4 Jun 2024 09:15:00 GMT+2', '2024-06-04T09:15:00+02:00'],
  ['4 Jun 2024 09:15:00 GMT+05:30', '2024-06-04T09:15:00+05:30'],
  ['4 Jun 2024 09:15:00 UTC-3:30', '2024-06-04T09:15:00-03:30'],
  ['2024-06-04T09:15:00 GMT-11', '2024-06-04T09:15:00-11:00'],
  ['Tue, 04 Jun 2024 9:15:00 PM JST', '2024-06-04T21:15:00+09:00'],
  ['June 4, 2024, 12:05 a.m.', '2024-06-04T00:05:00'],
  ['Jun 4 2024 12:05pm', '2024-06-04T12:05:00'],
  ['2024-06-04 09:15 PM', '2024-06-04T21:15:00'],
  ['2024-06-04 09:15:30.25 PM -0400', '2024-06-04T21:15:30.25-04:00'],
  ['2024/06/04', '2024-06-04'],
  ['2024/6/4 9:15', '2024-06-04T09:15:00'],
])('%j is %j', (text, expected) => expect(isoDate(text)).toBe(expected))

test.each([
  ...['IST', 'BST', 'AST', 'MSK', 'AMT', 'PMST', 'CET+1', 'GMT+24', 'GMT+2:60', '+2'].map(
    (zone) => `4 Jun 2024 09:15 ${zone}`,
  ),
  ...['13:00 PM', '13:00 AM', '0:15 AM', '24:00 PM', 'PM'].map((time) => `2024-06-04 ${time}`),
  ...['2024/02/30', '2024/13/04', '2024/06-04', '24/06/04', '04/06/2024'],
])('%j is no date', (text) => expect(isoDate(text)).toBe(''))

test('what Intl prints, with a 12-hour clock and a short zone, is the same instant', () => {
  const places = [
    ['en-US', 'America/Anchorage America/Chicago Pacific/Honolulu Asia/Kolkata America/St_Johns Europe/Berlin'],
    ['en-GB', 'Europe/Berlin Europe/Lisbon Europe/Athens'],
    ['en-AU', 'Australia/Sydney Australia/Adelaide Australia/Perth Pacific/Auckland'],
    ['en-ZA', 'Africa/Lagos Africa/Maputo Africa/Nairobi Africa/Johannesburg'],
  ].flatMap(([locale, zones]) => zones.split(' ').map((timeZone) => [locale, timeZone]))
  const fields = { year: 'numeric', month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' }
  const formats = places.map(
    ([locale, timeZone]) =>
      new Intl.DateTimeFormat(locale, { ...fields, hourCycle: 'h12', timeZone, timeZoneName: 'short' }),
  )
  fc.assert(
    fc.property(fc.nat(366 * 24 * 60), (minutes) => {
      const instant = Date.UTC(2024, 0, 1, 0, minutes)
      const texts = formats.map((format) => format.format(instant))
      expect(texts.filter((text) => Date.parse(isoDate(text)) !== instant)).toEqual([])
    }),
  )
})
