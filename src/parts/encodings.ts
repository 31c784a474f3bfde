export { dtdText } from '../encodings/dtd-text.js'
export { Transcoder } from '../encodings/transcoder.js'
export { Utf16Cutter } from '../encodings/utf16.js'
