export { Source } from '../documents/lossless/source.js'
