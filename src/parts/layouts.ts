export { readByLayouts } from '../json/layouts.js'
