// Says where an inferred template gets its types. src/xsd/types/ implements the schema's side.
import type { Finding } from './types.js'

export type Warning = Pick<Finding, 'path' | 'message'>

/** The XPath function that reads a value. Text needs none. */
export type Conversion = 'number' | 'xs:integer' | 'xs:decimal' | 'xs:boolean' | 'xs:date' | 'xs:dateTime'

/** What a schema says of an element or attribute at one place in a document. Each name is `{uri}local`. */
export interface Declaration {
  readonly name: string
  /** It is `any` if the schema does not describe the node, or allows anything in it. */
  readonly content: 'any' | 'empty' | 'simple' | 'elements' | 'mixed'
  readonly conversion: Conversion | undefined
  /** Whether it may come more than once in its parent, or `undefined` if the schema does not say. */
  readonly repeats: boolean | undefined
  readonly isNillable: boolean
  readonly allowsAttributes: boolean
  /** Whether it may have an attribute, or else a child, of this local name. */
  declares(localName: string, isAttribute: boolean): boolean
  /** `xsiType` is `''` if the child has none. */
  element(name: string, xsiType: string): Declaration
  attribute(name: string): Declaration
  /** Returns a message if the schema describes neither this node nor any that was looked up in it. */
  whyUndescribed(): string | undefined
}

export interface Schema {
  readonly name: string
  readonly document: Declaration
}

/** How columns get their types: all are `text`, `numbers` adds number(), `typed` adds xs: types, or a schema decides. */
export type Typing = 'text' | 'numbers' | 'typed' | Schema
