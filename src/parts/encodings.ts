export { dtdText } from '../input/dtd-text.js'
export { Transcoder } from '../input/transcoder.js'
export { Utf16Cutter } from '../input/utf16.js'
