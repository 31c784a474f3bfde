export { readByLayouts } from '../json/read-by-layouts.js'
