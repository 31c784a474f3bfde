// Reads one file of a schema into a tree of the elements that decide types and lists.
import { transformSync } from '../../operations/transform.js'
import { tree } from '../../template/helpers.js'
import { type SchemaFile, XS_NAMESPACE } from '../schema-files.js'

/** An element of a schema, such as `xs:sequence`. An attribute that it lacks is `''`. */
export interface SchemaNode {
  /** The local name. */
  readonly kind: string
  readonly name: string
  /** This and the next two are `{uri}local`. `type` also holds the `base` of a derivation. */
  readonly ref: string
  readonly type: string
  readonly substitutionGroup: string
  readonly maxOccurs: string
  readonly form: string
  readonly use: string
  readonly mixed: boolean
  readonly nillable: boolean
  readonly namespace: string
  readonly processContents: string
  readonly schemaLocation: string
  readonly children: readonly SchemaNode[]
}

export interface SchemaDocument {
  readonly targetNamespace: string
  readonly elementFormDefault: string
  readonly attributeFormDefault: string
  readonly children: readonly SchemaNode[]
}

const tokens = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `normalize-space(@${name})`]))

const isTrue = (name: string): string => `normalize-space(@${name}) = "true" or @${name} = 1`

function expandedName(attribute: string): string {
  const name = `normalize-space(${attribute})`
  const uri = `namespace-uri-for-prefix(substring-before(${name}, ":"))`
  return `if(${attribute}, concat("{", ${uri}, "}", coalesce(substring-after(${name}, ":"), ${name})), "")`
}

/** Documentation and lists of codes are most of a large schema. */
const CHILDREN = 'xs:*[not(self::xs:annotation or self::xs:enumeration)]'

const NODE = {
  kind: 'local-name()',
  ref: expandedName('@ref'),
  type: expandedName('@type | @base'),
  substitutionGroup: expandedName('@substitutionGroup'),
  mixed: isTrue('mixed'),
  nillable: isTrue('nillable'),
  ...tokens('name', 'maxOccurs', 'form', 'use', 'namespace', 'processContents', 'schemaLocation'),
}

const DOCUMENTS = [
  'xs:schema',
  {
    ...tokens('targetNamespace', 'elementFormDefault', 'attributeFormDefault'),
    children: tree(CHILDREN, NODE, CHILDREN),
  },
] as const

export function readSchemaDocument({ name, content }: SchemaFile): SchemaDocument {
  try {
    const [document] = transformSync(content, DOCUMENTS, { namespaces: { xs: XS_NAMESPACE } })
    if (!document) throw new Error(`its root is not <schema> in the namespace ${XS_NAMESPACE}`)
    return document as unknown as SchemaDocument
  } catch (cause) {
    throw new Error(`cannot read the schema ${name}: ${(cause as Error).message}`, { cause })
  }
}

export const namespaceOf = (name: string): string => name.slice(1, name.lastIndexOf('}'))
export const localNameOf = (name: string): string => name.slice(name.lastIndexOf('}') + 1)
