export { records } from '../stream/records.js'
export { toCsv, toNdjson } from '../stream/text.js'
