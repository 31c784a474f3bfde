// Implements iso-date(), which accepts only date formats that are unambiguous.

const ZONE = String.raw`(?<zone>Z|[+-]\d\d(?::?\d\d)?|[A-Z]{2,3}(?:[+-]\d\d:?\d\d)?)`
const ISO = new RegExp(
  String.raw`^(?<year>\d{4})(?<dash>-?)(?<month>\d\d)\k<dash>(?<day>\d\d)` +
    String.raw`(?:[T ]?(?<hour>\d\d)(?<colon>:?)(?<minute>\d\d)(?:\k<colon>(?<second>\d\d)(?<fraction>[.,]\d+)?)?)? ?${ZONE}?$`,
  'i',
)
const DAY_FIRST = String.raw`(?:(?<weekday>[a-z]+),? ?)?(?<day>\d\d?) (?<month>[a-z]+)`
const MONTH_FIRST = String.raw`(?:(?<weekday>[a-z]+)(?:, ?| ))?(?<month>[a-z]+) (?<day>\d\d?),?`
const TIME = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d))?(?: ?${ZONE})?`
const YEAR_AND_TIME = String.raw`(?<year>\d{4}|\d\d)(?: ${TIME})?`
/** The formats with month names: RFC 822, RFC 822 with the month first, and that of C's asctime. */
const WITH_NAMES = [
  `${DAY_FIRST} ${YEAR_AND_TIME}`,
  `${MONTH_FIRST} ${YEAR_AND_TIME}`,
  String.raw`${MONTH_FIRST} ${TIME} (?<year>\d{4})`,
].map((form) => new RegExp(String.raw`^${form}(?: \([^()]*\))?$`, 'i'))

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ')
/** The zones of RFC 822, in hours behind UTC. Other names, such as IST, are ambiguous. */
const ZONES: Readonly<Record<string, number>> = { EST: 5, EDT: 4, CST: 6, CDT: 5, MST: 7, MDT: 6, PST: 8, PDT: 7 }

const indexOfName = (names: string[], name: string): number =>
  name.length < 3 ? -1 : names.findIndex((each) => each.startsWith(name.toLowerCase()))
const twoDigits = (value: string | number): string => String(value).padStart(2, '0')

/** Expands a two-digit year as RFC 2822 does. */
const fullYear = (year: string): string => (year.length > 2 ? year : (Number(year) < 50 ? '20' : '19') + year)

function offsetOf(zone = ''): string | undefined {
  const name = zone.toUpperCase()
  if (name === '') return ''
  if (/^(Z|UTC?|GMT)$/.test(name)) return 'Z'
  if (Object.hasOwn(ZONES, name)) return `-0${ZONES[name]}:00`
  const [, sign, hours, minutes = '00'] = /^(?:UTC?|GMT)?([+-])([01]\d|2[0-3]):?([0-5]\d)?$/.exec(name) ?? []
  return sign && `${sign}${hours}:${minutes}`
}

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  return [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0
}

/** Returns the date in ISO 8601's extended format with its offset unchanged, or `''` if it is not a valid date. */
export function isoDate(text: string): string {
  const tidy = text.replace(/\s+/g, ' ')
  const parts = WITH_NAMES.reduce((found, form) => found ?? form.exec(tidy), ISO.exec(tidy))?.groups
  if (!parts || (parts.weekday && indexOfName(WEEKDAYS, parts.weekday) < 0)) return ''
  const { day, hour, minute, second = '00', fraction = '' } = parts
  // Without the weekday or the time of RFC 822, 05 Mar 24 could start with its year.
  if (parts.year.length === 2 && !parts.weekday && hour === undefined) return ''
  const year = fullYear(parts.year)
  const month = /\d/.test(parts.month) ? Number(parts.month) : indexOfName(MONTHS, parts.month) + 1
  const offset = offsetOf(parts.zone)
  if (offset === undefined || Number(day) < 1 || Number(day) > daysIn(Number(year), month)) return ''
  const date = `${year}-${twoDigits(month)}-${twoDigits(day)}`
  // XML Schema allows an offset on a date, but only as -08:00. In 2024-03-05-08, the 08 could be an hour.
  if (hour === undefined) return /^[+-]\d+$/.test(parts.zone ?? '') ? '' : date + offset
  const time = `${twoDigits(hour)}:${minute}:${second}`
  if (!/^(([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)|24:00:00)$/.test(time)) return ''
  return `${date}T${time}${fraction.replace(',', '.')}${offset}`
}
