export { Transcoder } from '../input/transcoder.js'
