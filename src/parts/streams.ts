export { records, toCsv, toNdjson } from '../operations/streams.js'
