// Warns about an unknown option. This module is loaded only when a call passes one.
import { editDistance } from '../base/edit-distance.js'
import { describe } from '../base/errors.js'

const CODE = 'XMLSIFT_UNKNOWN_OPTION'
/** Warnings are capped, so that a program that passes its data as options cannot fill the log or the memory. */
const MAX_WARNINGS = 100
/** From this length on, a name counts as a near miss of one that it is a prefix of, like `indent` of `indentSize`. */
const MIN_PREFIX_LENGTH = 4

const warned = /* @__PURE__ */ new Set<string>()

/** Returns the edit distance from `written` to `known`, or `Infinity` if it is too large for a typo. */
function distanceTo(written: string, known: string): number {
  const [left, right] = [written, known].map((name) => name.toLowerCase().replace(/[-_]/g, ''))
  const maxTypos = Math.min(2, Math.floor(right.length / 3))
  const typos = Math.abs(left.length - right.length) > maxTypos ? Infinity : editDistance(left, right)
  if (typos <= maxTypos) return typos
  const isPrefix = left.startsWith(right) || right.startsWith(left)
  return isPrefix && Math.min(left.length, right.length) >= MIN_PREFIX_LENGTH ? 3 : Infinity
}

function hintFor(name: string, isInLimits: boolean, options: readonly string[], limits: readonly string[]): string {
  const [here, elsewhere] = isInLimits ? [limits, options] : [options, limits]
  const place = isInLimits ? 'outside limits' : 'in limits'
  if (elsewhere.includes(name)) return `; it belongs ${place}`
  const names = [...here, ...elsewhere]
  const distances = names.map((known) => distanceTo(name, known))
  const minDistance = Math.min(...distances)
  if (minDistance === Infinity) return ''
  const nearest = names[distances.indexOf(minDistance)]
  return `; did you mean "${nearest}"${here.includes(nearest) ? '' : ` ${place}`}?`
}

/** Warns once for each name. The keys of `options` and `limits` are the known names. */
export function warnOfUnknown(name: string, isInLimits: boolean, options: object, limits: object): void {
  const path = isInLimits ? `limits.${name}` : name
  if (warned.has(path) || warned.size >= MAX_WARNINGS) return
  warned.add(path)
  const hint = hintFor(name, isInLimits, Object.keys(options), Object.keys(limits))
  const message = `xmlsift ignores the unknown option ${describe(path)}${hint}`
  if (typeof globalThis.process?.emitWarning === 'function') globalThis.process.emitWarning(message, { code: CODE })
  else console.warn(`[${CODE}] ${message}`)
}
