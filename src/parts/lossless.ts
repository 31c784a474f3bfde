export { Source } from '../document/lossless/source.js'
