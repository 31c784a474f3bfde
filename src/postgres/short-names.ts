// Shortens names to PostgreSQL's limit. Stored tables have these names, so the rule can never change.

export const MAX_NAME_BYTES = 63
/** The end of a name says most about its value, so it gets more room than the start. */
const START_BYTES = 16

export const bytesOf = (name: string): Uint8Array => new TextEncoder().encode(name)

function fnv1a(bytes: Uint8Array): string {
  const hash = bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5)
  return (hash >>> 0).toString(16).padStart(8, '0')
}

/** Replaces the middle of a name that is too long by a hash of the whole name. No character is cut in half. */
export function shortened(name: string): string {
  const bytes = bytesOf(name)
  if (bytes.length <= MAX_NAME_BYTES) return name
  const middle = `_${fnv1a(bytes)}_`
  const isInsideCharacter = (at: number): boolean => (bytes[at] & 0xc0) === 0x80
  let [startEnd, endStart] = [START_BYTES, bytes.length - (MAX_NAME_BYTES - START_BYTES - middle.length)]
  while (isInsideCharacter(startEnd)) startEnd--
  while (isInsideCharacter(endStart)) endStart++
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  return decoder.decode(bytes.subarray(0, startEnd)) + middle + decoder.decode(bytes.subarray(endStart))
}
