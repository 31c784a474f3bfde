export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace'

export const prefixOf = (name: string): string => name.slice(0, Math.max(0, name.indexOf(':')))
export const localOf = (name: string): string => name.slice(name.indexOf(':') + 1)

const START =
  'A-Za-z_\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}:'

let namePattern: RegExp | undefined

/** Whether `name` matches the Name production of XML 1.0, fifth edition. */
export function isXmlName(name: unknown): name is string {
  namePattern ??= new RegExp(`^[${START}][\\u0300-\\u036F${START}\\-.0-9\\xB7\\u203F\\u2040]*$`, 'u')
  return typeof name === 'string' && namePattern.test(name)
}
