/** Returns a string with one character for each byte or UTF-16 code unit. */
export function fromCodes(codes: Uint8Array | Uint16Array): string {
  if (globalThis.Buffer && codes.BYTES_PER_ELEMENT === 1)
    return Buffer.from(codes.buffer, codes.byteOffset, codes.length).toString('latin1')
  let text = ''
  for (let at = 0; at < codes.length; at += 8192)
    text += Reflect.apply(String.fromCharCode, undefined, codes.subarray(at, at + 8192))
  return text
}
