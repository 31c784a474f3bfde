import { isPlainObject } from '../base/values.js'
import type { Helper, ObjectTemplate, Result, Template, TreeItem } from './types.js'

/** @internal The run-time form of a helper. Its arguments are checked when the template is compiled. */
export class HelperCall {
  /** A boolean is invalid in a template, so a helper copied by `{ ...helper }` is rejected, not read as an object. */
  readonly isXmlsiftHelper = true

  constructor(
    readonly kind: 'first' | 'keyed' | 'tree' | 'field',
    readonly template: unknown,
    readonly path?: unknown,
    /** The key expression, the child path, or the field's options. */
    readonly extra?: unknown,
  ) {}

  toJSON(): unknown[] {
    const { kind, template, path, extra } = this
    if (kind === 'field') return ['#field', template, isPlainObject(extra) ? savedOptions(extra) : extra]
    if (kind === 'keyed') return ['#keyed', path, extra, template]
    return kind === 'tree' ? ['#tree', path, template, extra] : ['#first', path, template]
  }
}

function survivesJson(value: unknown): boolean {
  if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).every(survivesJson)
  return value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
}

/** Replaces options that JSON cannot hold with a marker, so that the saved template is rejected, not misread. */
function savedOptions(options: Record<string, unknown>): object {
  if (options.map !== undefined) return { notSaved: 'map' }
  return 'default' in options && !survivesJson(options.default) ? { notSaved: 'default' } : options
}

/** Returns the helper that a list such as `['#first', path]` stands for, if any. */
function helperInList(list: readonly unknown[]): HelperCall | undefined {
  const [tag, second, third, fourth] = list
  if (tag === '#first' && list.length <= 3) return new HelperCall('first', list.length < 3 ? '.' : third, second)
  if (tag === '#field' && list.length <= 3)
    return new HelperCall('field', second, undefined, list.length < 3 ? {} : third)
  if (list.length > 4) return undefined
  if (tag === '#keyed') return new HelperCall('keyed', fourth, second, third)
  return tag === '#tree' ? new HelperCall('tree', third, second, fourth) : undefined
}

/** @internal Returns `template` as a helper if it is one, either as an object or in list form. */
export function helperIn(template: unknown): HelperCall | undefined {
  if (Array.isArray(template)) return helperInList(template)
  // This avoids `instanceof`, since a template module may have loaded another copy of this package.
  const call = template as HelperCall | null
  return call?.isXmlsiftHelper === true && Object.getPrototypeOf(call) !== Object.prototype ? call : undefined
}

const helper = <R>(call: HelperCall): Helper<R> => Object.freeze(call) as unknown as Helper<R>

/** Applies `template` to the first node of `path`. Gives `null` if there is no such node, or it is `xsi:nil`. */
export function first<const T extends Template = '.'>(path: string, template?: T): Helper<NoInfer<Result<T>> | null>
export function first(path: string, template: Template = '.'): Helper {
  return helper(new HelperCall('first', template, path))
}

/** Builds an object with one entry for each node of `path`, named by `keyExpression`. If keys repeat, the last wins. */
export function keyed<const T extends Template>(
  path: string,
  keyExpression: string,
  template: T,
): Helper<Record<string, Result<T>>> {
  return helper(new HelperCall('keyed', template, path, keyExpression))
}

/** Builds a recursive list from the nodes of `path`. Each item gets `children`, from the nodes of its `childPath`. */
export function tree<const T extends ObjectTemplate & { readonly children?: never }>(
  path: string,
  template: T,
  childPath: string,
): Helper<TreeItem<Result<T>>[]> {
  return helper(new HelperCall('tree', template, path, childPath))
}

type Present<T> = NonNullable<Result<T>>

/**
 * Adds a default, a check or a conversion to a value. An empty value (`''`, `NaN`, `null`, `[]`) becomes `default`, or
 * an error if it is `required`. `map` converts any other value, and also an empty one if there is no `default`.
 */
export function field<const T extends Template, Default, Mapped>(
  template: T,
  options: { default: Default; required?: boolean; map: (value: Present<T>) => Mapped },
): Helper<Mapped | Default>
export function field<const T extends Template, Mapped>(
  template: T,
  options: { required: true; map: (value: Present<T>) => Mapped },
): Helper<Mapped>
export function field<const T extends Template, Mapped>(
  template: T,
  options: { required?: boolean; map: (value: Result<T>) => Mapped },
): Helper<Mapped>
export function field<const T extends Template, Default>(
  template: T,
  options: { default: Default; required?: boolean },
): Helper<Present<T> | Default>
export function field<const T extends Template>(template: T, options: { required: true }): Helper<Present<T>>
export function field<const T extends Template>(template: T, options?: { required?: boolean }): Helper<Result<T>>
export function field(template: Template, options: object = {}): Helper {
  return helper(new HelperCall('field', template, undefined, options))
}
