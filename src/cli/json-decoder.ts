/** Windows editors and PowerShell's ">" start a file with a byte order mark, often for UTF-16. */
export const jsonDecoderFor = (bytes: Uint8Array): InstanceType<typeof TextDecoder> =>
  new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8', { fatal: true })
