import { isPlainObject } from '../base/values.js'
import { helperInList, isHelperCall } from './helpers.js'
import type { FieldOptions, Shape } from './shape.js'

function sameOptions(given: unknown, known: FieldOptions): boolean {
  if (!isPlainObject(given)) return false
  for (const key in given) if (key !== 'default' && key !== 'required' && key !== 'map') return false
  const { required = false, map } = given
  return (
    required === known.required &&
    map === known.map &&
    'default' in given === known.hasDefault &&
    Object.is(given.default, known.default)
  )
}

/** Whether `template` is, right now, what `shape` was copied from. It runs on every call, and allocates next to nothing. */
export function isUnchanged(template: unknown, shape: Shape): boolean {
  switch (shape.kind) {
    case 'expression':
    case 'constant':
      return template === shape.source
    case 'object': {
      if (!isPlainObject(template)) return false
      let index = 0
      for (const key in template)
        if (key !== shape.keys[index] || !isUnchanged(template[key], shape.values[index++])) return false
      return index === shape.keys.length
    }
    case 'list':
      return (
        Array.isArray(template) &&
        template[0] === shape.path &&
        template.length <= 2 &&
        isUnchanged(template.length === 2 ? template[1] : '.', shape.item)
      )
    case 'empty':
      return Array.isArray(template) && template.length === 0
    default: {
      const helper = Array.isArray(template) ? helperInList(template) : template
      if (!isHelperCall(helper) || helper.kind !== shape.kind || !isUnchanged(helper.template, shape.item)) return false
      if (shape.kind === 'field') return sameOptions(helper.extra, shape.options)
      return helper.path === shape.path && (!('second' in shape) || helper.extra === shape.second)
    }
  }
}
