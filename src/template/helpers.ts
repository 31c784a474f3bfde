import { isPlainObject } from '../base/values.js'
import type { Helper, ObjectTemplate, Result, Template, TreeItem } from './types.js'

/** @internal A helper as it exists at run time. Its arguments are checked when a template that holds it is compiled. */
export class HelperCall {
  /** No template holds a boolean, so a copy of a helper is refused instead of read as an object. */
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

/** What JSON would lose is named instead, so that the saved template is refused rather than misread. */
function savedOptions(options: Record<string, unknown>): object {
  if (options.map !== undefined) return { notSaved: 'map' }
  return 'default' in options && !survivesJson(options.default) ? { notSaved: 'default' } : options
}

/** The helper that a list such as `['#first', path]` stands for, if it is one. */
function helperInList(list: readonly unknown[]): HelperCall | undefined {
  const [tag, second, third, fourth] = list
  if (tag === '#first' && list.length <= 3) return new HelperCall('first', list.length < 3 ? '.' : third, second)
  if (tag === '#field' && list.length <= 3)
    return new HelperCall('field', second, undefined, list.length < 3 ? {} : third)
  if (list.length > 4) return undefined
  if (tag === '#keyed') return new HelperCall('keyed', fourth, second, third)
  return tag === '#tree' ? new HelperCall('tree', third, second, fourth) : undefined
}

/** @internal The helper that `template` is, in either form. */
export function helperIn(template: unknown): HelperCall | undefined {
  if (Array.isArray(template)) return helperInList(template)
  // By its mark, since a template module may have loaded another copy of this package.
  const call = template as HelperCall | null
  return call?.isXmlsiftHelper === true && Object.getPrototypeOf(call) !== Object.prototype ? call : undefined
}

const helper = <R>(call: HelperCall): Helper<R> => Object.freeze(call) as unknown as Helper<R>

/** `template` at the first node of `path`, or `null` where there is none or it is nil (`xsi:nil`). */
export function first<const T extends Template = '.'>(path: string, template?: T): Helper<NoInfer<Result<T>> | null>
export function first(path: string, template: Template = '.'): Helper {
  return helper(new HelperCall('first', template, path))
}

/** An object with one key for each node of `path`. Of equal keys the last wins. */
export function keyed<const T extends Template>(
  path: string,
  keyExpression: string,
  template: T,
): Helper<Record<string, Result<T>>> {
  return helper(new HelperCall('keyed', template, path, keyExpression))
}

/** A list whose items also have `children`: the same list at `childPath`. */
export function tree<const T extends ObjectTemplate & { readonly children?: never }>(
  path: string,
  template: T,
  childPath: string,
): Helper<TreeItem<Result<T>>[]> {
  return helper(new HelperCall('tree', template, path, childPath))
}

type Present<T> = NonNullable<Result<T>>

/**
 * Says what becomes of a value. Where it is empty (`''`, `NaN`, `null`, `[]`), the result is `default`, or an
 * error if it is `required`. `map` turns any other value into the result, and without a `default` the empty one too.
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
