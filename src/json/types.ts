/** The default result of `toJson`. Each value is a string, a nested object, or an array of those. */
// biome-ignore lint/suspicious/noExplicitAny: only the caller knows the document, as with JSON.parse
export type JsonObject = Record<string, any>

export interface OrderedElement {
  name: string
  attributes: Record<string, string>
  children: OrderedNode[]
}

/** A node in the result of `toJson` with `ordered: true`. A string is a text node. */
export type OrderedNode = string | OrderedElement | { comment: string } | { instruction: string; data: string }
