export { explain } from '../explain/explain.js'
