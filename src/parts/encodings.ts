export { dtdText, Transcoder, Utf16Cutter } from '../encodings/transcoder.js'
