/** `toJson`'s usual form. Each value is a string, such an object, or an array of those. */
// biome-ignore lint/suspicious/noExplicitAny: only the caller knows the document, as with JSON.parse
export type JsonObject = Record<string, any>

export interface OrderedElement {
  name: string
  attributes: Record<string, string>
  children: OrderedNode[]
}

/** A node of `toJson`'s ordered form. */
export type OrderedNode = string | OrderedElement | { comment: string } | { instruction: string; data: string }
