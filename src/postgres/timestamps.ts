// Spells the value of an xs:dateTime so that the server stores the same instant in any time zone.

/** Gives a day the time of midnight, and a time with no offset the offset of UTC. */
export const withOffset = (dateTime: string): string =>
  dateTime.replace(/^(\d{4}-\d\d-\d\d)(?!T)/, '$1T00:00:00').replace(/T[\d:.]+$/, '$&Z')

/** Converts to UTC. The seconds stay as written, since a `Date` has no microseconds and no leap second. */
export function inUtc(dateTime: string): string {
  const [, minute, seconds, offset] = /^(.{16})([\d:.]+)(.+)$/.exec(withOffset(dateTime)) as string[]
  const utc = new Date(minute + offset)
  const year = utc.getUTCFullYear()
  const rest = utc.toISOString().slice(-20, -8) + seconds
  // An offset can move the usual stand-ins for "never" out of the years 1 to 9999.
  return `${String(year < 1 ? 1 - year : year).padStart(4, '0')}${rest}${year < 1 ? ' BC' : ''}`
}
