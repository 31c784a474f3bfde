export { records } from '../operations/streams.js'
export { toCsv, toNdjson } from '../stream/text.js'
