// Rewrites a camaro template as an xmlsift template that gives what camaro's users expect.
import { BoundedCache } from '../base/bounded-cache.js'
import { TemplateError } from '../base/errors.js'
import { isPlainObject, setOwn } from '../base/values.js'
import { readSettings } from '../options/settings.js'
import { compileTemplate } from '../template/compile.js'
import type { Template } from '../template/types.js'

type NumberFunction = 'number' | 'count' | 'sum' | 'floor' | 'ceiling' | 'round'

/** camaro's rule: the leading text of an expression sets its type. */
export type CamaroResult<T> = T extends `boolean(${string}`
  ? boolean
  : T extends `${NumberFunction}(${string}`
    ? number
    : T extends string
      ? string
      : T extends readonly []
        ? []
        : T extends readonly [string]
          ? string[]
          : T extends readonly [string, infer Item]
            ? CamaroResult<Item>[]
            : T extends readonly (infer Entry)[]
              ? CamaroResult<[Exclude<Entry, string>] extends [never] ? string : Exclude<Entry, string>>[]
              : { -readonly [Key in keyof T as T[Key] extends string | object ? Key : never]: CamaroResult<T[Key]> }

const expressions = /* @__PURE__ */ new BoundedCache<string>()
const paths = /* @__PURE__ */ new BoundedCache<boolean>()

function isValid(template: Template): boolean {
  try {
    compileTemplate(template, readSettings(undefined))
    return true
  } catch (error) {
    if (error instanceof TemplateError) return false
    throw error
  }
}

function typed(source: string): string {
  const valid = isValid(source)
  if (source.startsWith('boolean(')) return valid ? `boolean(${source})` : 'false()'
  if (/^(number|count|sum|floor|ceiling|round)\(/.test(source)) return valid ? `number(${source})` : '0 div 0'
  return valid ? `string(${source})` : ''
}

function translateList(list: readonly unknown[], open: unknown[]): Template {
  const [path] = list
  const item = translate(list.length > 1 ? list[1] : '.', open)
  if (typeof path !== 'string' || item === undefined) return []
  return (paths.get(path) ?? paths.add(path, isValid([path]))) ? [path, item] : []
}

/** `undefined` for a value that is no template, whose key is then dropped. */
export function translate(template: unknown, open: unknown[] = []): Template | undefined {
  if (typeof template === 'string')
    return template === '' || template[0] === '#'
      ? template
      : (expressions.get(template) ?? expressions.add(template, typed(template)))
  if (!Array.isArray(template) && !isPlainObject(template)) return undefined
  if (open.includes(template)) throw new TypeError('the template contains itself')
  open.push(template)
  let translated: Template
  if (Array.isArray(template)) {
    translated = translateList(template, open)
  } else {
    const object = {}
    for (const key of Object.keys(template)) {
      const value = translate(template[key], open)
      if (value !== undefined) setOwn(object, key, value)
    }
    translated = object
  }
  open.pop()
  return translated
}
