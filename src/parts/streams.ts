export { toCsv } from '../stream/csv.js'
export { records } from '../stream/records.js'
