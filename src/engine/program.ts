// A program tells the engine what a job is (cpp/template/plan.cpp reads it). It is also the key under which
// the compiled plan is cached. It is never stored, so its form may change freely.
//
// Each instruction is a letter and two fields. First come any of
//   P plain     I ignore namespaces     N prefix, URI     V variable, type     A path for toJson's `arrays`
// then the purpose, and then, for a template, its parts in prefix order, each with its path as second field:
//   e expression     c constant     { number of keys     [ list     ? first     f field
//   k keyed, then s key expression     t tree, then p child path
import type { Scope } from '../input/options.js'

export const Purpose = {
  transform: 'T',
  records: 'R',
  select: 'S',
  json: 'J',
  orderedJson: 'O',
  format: 'F',
  document: 'D',
} as const

export const instruction = (letter: string, first = '', second = ''): string => `${letter}${first}\0${second}\0`

/** The start of a program. It has the types of the variables, so their values can change without a new plan. */
export function preamble({ namespaces, variables, plain }: Scope): string {
  let text = plain ? instruction('P') : ''
  if (namespaces === 'ignore') text += instruction('I')
  else for (const [prefix, uri] of namespaces) text += instruction('N', prefix, uri)
  for (const [name, value] of variables) text += instruction('V', name, typeof value)
  return text
}
