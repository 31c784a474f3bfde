export { explain } from '../explore/explain.js'
