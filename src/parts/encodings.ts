export { dtdText } from '../input/dtd-text.js'
export { Transcoder } from '../input/transcoder.js'
