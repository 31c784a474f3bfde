import type { ExpressionType } from './expression-type.js'

declare const result: unique symbol

/** A template made by `first`, `keyed`, `tree` or `field`, whose result has the type `R`. */
export interface Helper<R = unknown> {
  readonly [result]: R
}

export interface ObjectTemplate {
  readonly [key: string]: Template
}

/** A list in a variable without `as const`, which TypeScript types as an array rather than a tuple. */
type WidenedList = readonly Template[] & { readonly 0?: never }

export type ListTemplate = readonly [path: string] | readonly [path: string, item: Template] | WidenedList

/** The list forms of the helpers, which `JSON.stringify` writes and a JSON template can use. */
type HelperList =
  | readonly [mark: '#first', path: string, template?: Template]
  | readonly [mark: '#keyed', path: string, key: string, template: Template]
  | readonly [mark: '#tree', path: string, template: ObjectTemplate, childPath: string]
  | readonly [mark: '#field', template: Template, options?: { readonly default?: unknown; readonly required?: boolean }]

/** An XPath expression, `'#constant'`, `[path, item]`, an object of templates, or a helper. */
export type Template = string | readonly [] | ListTemplate | ObjectTemplate | Helper | HelperList

type FieldResult<T, Options> = Options extends { readonly default: infer Default }
  ? NonNullable<Result<T>> | Default
  : Options extends { readonly required: true }
    ? NonNullable<Result<T>>
    : Result<T>

type HelperListResult<T> = T extends readonly ['#first', string, ...infer Rest]
  ? (Rest extends [infer Item] ? Result<Item> : string) | null
  : T extends readonly ['#keyed', string, string, infer Item]
    ? Record<string, Result<Item>>
    : T extends readonly ['#tree', string, infer Item, string]
      ? TreeItem<Result<Item>>[]
      : T extends readonly ['#field', infer Item, ...infer Rest]
        ? FieldResult<Item, Rest extends [infer Options] ? Options : unknown>
        : never

type ListResult<T extends readonly unknown[]> = T extends readonly []
  ? []
  : T extends readonly [string]
    ? string[]
    : T extends readonly [string, infer Item]
      ? Result<Item>[]
      : Result<[Exclude<T[number], string>] extends [never] ? string : Exclude<T[number], string>>[]

/** The type of the result of `transform` for the template `T`. */
export type Result<T> = Template extends T
  ? unknown
  : T extends string
    ? ExpressionType<T>
    : T extends Helper<infer R>
      ? R
      : T extends readonly ['#first' | '#keyed' | '#tree' | '#field', ...unknown[]]
        ? HelperListResult<T>
        : T extends readonly unknown[]
          ? ListResult<T>
          : { -readonly [Key in keyof T]: Result<T[Key]> }

/** The type of one item in the result of the list template `T`. */
export type ItemResult<T> = Result<T> extends (infer Item)[] ? Item : unknown

/** An item of a `tree` whose template gives `R`. */
export type TreeItem<R> = { [Key in keyof R | 'children']: Key extends keyof R ? R[Key] : TreeItem<R>[] }
