/** A validated copy of a template. Later changes to the caller's template do not affect it. */
export type Shape =
  | { readonly kind: 'expression'; readonly source: string; readonly index: number }
  | { readonly kind: 'constant'; readonly source: string }
  | { readonly kind: 'empty' }
  | { readonly kind: 'object'; readonly keys: readonly string[]; readonly values: readonly Shape[] }
  | { readonly kind: 'list' | 'first'; readonly path: string; readonly item: Shape }
  | { readonly kind: 'keyed' | 'tree'; readonly path: string; readonly second: string; readonly item: Shape }
  | { readonly kind: 'field'; readonly options: FieldOptions; readonly index: number; readonly item: Shape }

export interface FieldOptions {
  readonly hasDefault: boolean
  readonly default: unknown
  readonly required: boolean
  readonly map: ((value: unknown) => unknown) | undefined
}

/** Formats a key for an error's path: `.name`, or `["a.b"]` if the plain form would be ambiguous. */
export const keyStep = (key: string): string => (/^[^.[\]\0]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`)

/** Turns joined steps into the `path` of an error. */
export const pathOf = (steps: string): string => (steps.startsWith('.') ? steps.slice(1) : steps)
