import { wrongType, XmlError } from '../base/errors.js'
import { asChunk } from './chunk.js'
import { detectEncoding } from './detect.js'
import { Transcoder } from './transcoder.js'
import { decodeWindows1252 } from './windows-1252.js'

function decode(bytes: Uint8Array): string {
  const detected = detectEncoding(bytes, true, undefined)
  let problem = detected && 'problem' in detected ? detected.problem : undefined
  if (detected && 'encoding' in detected) {
    if (detected.encoding === 'windows-1252') return decodeWindows1252(bytes)
    const decoded = new Transcoder(detected.encoding, false).decode(bytes.subarray(detected.markSize), true)
    if (!decoded.problem) return decoded.data as string
    problem = decoded.problem
  }
  throw new XmlError(
    `the supplied DTD cannot be decoded (${problem?.cause}); give it as a string`,
    'XML_ENCODING',
    1,
    1,
  )
}

/** The `dtd` option as the engine takes it. */
export function dtdText(dtd: unknown): string {
  const chunk = asChunk(dtd)
  if (chunk === undefined) throw wrongType('dtd', 'the text or bytes of a DTD, or false', dtd)
  const text = typeof chunk === 'string' ? chunk.replace(/^\uFEFF/, '') : decode(chunk)
  if (text.includes('\0')) throw wrongType('dtd', 'text without NUL', text)
  return text.replace(/\r\n?/g, '\n')
}
