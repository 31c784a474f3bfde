// `xmlsift/camaro`: the four functions of camaro, with its behaviour, built on the main entry.
import { destroy, prettyPrint, toJson, transform } from './compat/camaro.js'

export type { XmlInput } from './options/types.js'
export { destroy, prettyPrint, toJson, transform }
export default { transform, toJson, prettyPrint, destroy }
