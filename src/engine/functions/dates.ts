// Implements iso-date(), which accepts only date formats that are unambiguous.

const ZONE = String.raw`(?<zone>Z|[+-]\d\d(?::?\d\d)?|(?![AP]M)[A-Z]{2,4}(?:[+-]\d\d?(?::?\d\d)?)?)`
const ISO = new RegExp(
  String.raw`^(?<year>\d{4})(?<dash>-?)(?<month>\d\d)\k<dash>(?<day>\d\d)` +
    String.raw`(?:[T ]?(?<hour>\d\d)(?<colon>:?)(?<minute>\d\d)(?:\k<colon>(?<second>\d\d)(?<fraction>[.,]\d+)?)?)? ?${ZONE}?$`,
  'i',
)
const DAY_FIRST = String.raw`(?:(?<weekday>[a-z]+),? ?)?(?<day>\d\d?) (?<month>[a-z]+)`
const MONTH_FIRST = String.raw`(?:(?<weekday>[a-z]+)(?:, ?| ))?(?<month>[a-z]+) (?<day>\d\d?),?`
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?<fraction>\.\d+)?)?`
const TIME = String.raw`${CLOCK}(?: ?(?<meridiem>[AP])(?:M\b|\.M\.))?(?: ?${ZONE})?`
const YEAR_AND_TIME = String.raw`(?<year>\d{4}|\d\d)(?:,? ${TIME})?`
/** These are RFC 822, RFC 822 with the month first, the format of C's asctime, and numbers with the year first. */
const OTHER_FORMATS = [
  `${DAY_FIRST} ${YEAR_AND_TIME}`,
  `${MONTH_FIRST} ${YEAR_AND_TIME}`,
  String.raw`${MONTH_FIRST} ${TIME} (?<year>\d{4})`,
  String.raw`(?<year>\d{4})(?<separator>[/-])(?<month>\d\d?)\k<separator>(?<day>\d\d?)(?:,? ${TIME})?`,
].map((form) => new RegExp(String.raw`^${form}(?: \([^()]*\))?$`, 'i'))

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ')
/**
 * The zones of RFC 822, and common names that have one meaning. IST, BST and AST each name several zones, and the
 * offset of MSK depends on the year.
 */
const ZONES_BY_OFFSET = {
  '-10:00': 'HST',
  '-09:00': 'AKST',
  '-08:00': 'PST AKDT',
  '-07:00': 'MST PDT',
  '-06:00': 'CST MDT',
  '-05:00': 'EST CDT',
  '-04:00': 'EDT',
  '-03:00': 'BRT',
  '-02:00': 'BRST',
  '+00:00': 'WET',
  '+01:00': 'CET MET MEZ WEST WAT',
  '+02:00': 'CEST MEST MESZ EET CAT SAST',
  '+03:00': 'EEST EAT',
  '+05:00': 'PKT',
  '+07:00': 'WIB',
  '+08:00': 'AWST HKT SGT WITA',
  '+09:00': 'JST KST',
  '+09:30': 'ACST',
  '+10:00': 'AEST',
  '+10:30': 'ACDT',
  '+11:00': 'AEDT',
  '+12:00': 'NZST',
  '+13:00': 'NZDT',
}
const ZONES = new Map(
  Object.entries(ZONES_BY_OFFSET).flatMap(([offset, names]) => names.split(' ').map((name) => [name, offset])),
)

const indexOfName = (names: string[], name: string): number =>
  name.length < 3 ? -1 : names.findIndex((each) => each.startsWith(name.toLowerCase()))
const twoDigits = (value: string | number): string => String(value).padStart(2, '0')

/** Expands a two-digit year as RFC 2822 does. */
const fullYear = (year: string): string => (year.length > 2 ? year : (Number(year) < 50 ? '20' : '19') + year)

function offsetOf(zone = ''): string | undefined {
  const name = zone.toUpperCase()
  if (name === '') return ''
  if (/^(Z|UTC?|GMT)$/.test(name)) return 'Z'
  if (ZONES.has(name)) return ZONES.get(name)
  const [, sign, hours, minutes = '00'] = /^(?:UTC?|GMT)?([+-])([01]?\d|2[0-3]):?([0-5]\d)?$/.exec(name) ?? []
  return sign && `${sign}${twoDigits(hours)}:${minutes}`
}

/** Returns the hour on the 24-hour clock, or `NaN` for one that the 12-hour clock lacks. `meridiem` is A or P. */
function hourOfDay(hour: number, meridiem: string | undefined): number {
  if (!meridiem) return hour
  return hour < 1 || hour > 12 ? Number.NaN : (hour % 12) + (meridiem.toUpperCase() === 'P' ? 12 : 0)
}

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  return [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0
}

/** Returns the date in ISO 8601's extended format with its offset unchanged, or `''` if it is not a valid date. */
export function isoDate(text: string): string {
  const tidy = text.replace(/\s+/g, ' ')
  const parts = OTHER_FORMATS.reduce((found, form) => found ?? form.exec(tidy), ISO.exec(tidy))?.groups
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
  const time = `${twoDigits(hourOfDay(Number(hour), parts.meridiem))}:${minute}:${second}`
  if (!/^(([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)|24:00:00)$/.test(time)) return ''
  return `${date}T${time}${fraction.replace(',', '.')}${offset}`
}
