import { templateError } from '../base/errors.js'
import { numbered } from '../base/numbered.js'
import { isPlainObject } from '../base/values.js'
import { helperIn } from './helpers.js'

/** Adds the file name as the first key of each record. With `renamesClash`, an existing `file` becomes `file_2`. */
export function withFileName(template: unknown, renamesClash: boolean): unknown {
  if (Array.isArray(template) && template.length > 0 && !helperIn(template))
    return [template[0], withKey(template.length > 1 ? template[1] : '.', renamesClash), ...template.slice(2)]
  return withKey(template, renamesClash)
}

function withKey(item: unknown, renamesClash: boolean): object {
  if (!isPlainObject(item)) return { file: 'file-name()', value: item }
  if (Object.hasOwn(item, 'file') && !renamesClash)
    throw templateError('', 'the template has a key "file" already; give another key the value file-name() instead')
  const moved = numbered('file', (key) => Object.hasOwn(item, key))
  const own = Object.entries(item).map(([key, value]) => [key === 'file' ? moved : key, value])
  return Object.fromEntries([['file', 'file-name()'], ...own])
}
