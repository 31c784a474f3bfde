// The values of a record's cells.

export function valueAt(item: unknown, keys: readonly string[]): unknown {
  let value = item
  for (const key of keys)
    value =
      typeof value === 'object' && value !== null && Object.hasOwn(value, key)
        ? (value as Record<string, unknown>)[key]
        : undefined
  return value
}

/** What a field's `map` or `default` gave, as a string, a number or a boolean. `undefined` is no value. */
function scalarOf(value: unknown): unknown {
  if (value === null || Number.isNaN(value) || (Array.isArray(value) && value.length === 0)) return undefined
  if (typeof value !== 'object') return value
  const json = typeof (value as Date).toJSON === 'function' ? (value as Date).toJSON() : value
  return typeof json === 'object' && json !== null ? JSON.stringify(json) : scalarOf(json)
}

/** A string, number or boolean, or `undefined` for no value. A cell that `isJson` shows an empty list too. */
export function cellValue(value: unknown, isJson: boolean): unknown {
  if (typeof value === 'string') return value
  return isJson && Array.isArray(value) && value.length === 0 ? '[]' : scalarOf(value)
}
