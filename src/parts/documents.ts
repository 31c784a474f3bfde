export { parse } from '../documents/document.js'
export { toXml } from '../operations/to-xml.js'
