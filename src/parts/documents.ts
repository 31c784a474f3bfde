export { parse } from '../document/document.js'
export { toXml } from '../operations/to-xml.js'
