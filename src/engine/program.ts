// A program tells the engine what a job is (cpp/template/program_reader.cpp reads it). It is also the key under which
// the compiled plan is cached. It is never stored, so its form may change freely.
//
// Each instruction is a letter and two fields. First come any of
//   referenceMode     ignoreNamespaces     bindPrefix(prefix, URI)     variable(name, type)     documentName(name)
//   arrayPath(path)
//   alwaysTrim     verbatim(`Verbatim`)     surveyRecords     surveyDetail(`SurveyDetail`)     extract     printSpaces
// then the `Purpose`, and then, for a template, its parts in prefix order, each with its path as second field:
//   expression     constant     object(number of keys)     list     first     field
//   keyed, then key     tree, then childPath
// Last may come nameRoot, and then any of probe(nodes, `ProbeKind` and the number of the expression, in that order).

import { Instruction } from '../base/abi.js'
import type { Scope } from '../options/settings.js'

export const instruction = (letter: string, first = '', second = ''): string => `${letter}${first}\0${second}\0`

/** The start of a program. It has the types of the variables, so their values can change without a new plan. */
export function preamble({ namespaces, variables, documents, plain, printsSpaces }: Scope): string {
  let text = plain ? instruction(Instruction.referenceMode) : ''
  if (printsSpaces) text += instruction(Instruction.printSpaces)
  if (namespaces === 'ignore') text += instruction(Instruction.ignoreNamespaces)
  else for (const [prefix, uri] of namespaces) text += instruction(Instruction.bindPrefix, prefix, uri)
  for (const [name, value] of variables) text += instruction(Instruction.variable, name, typeof value)
  if (documents) for (const [name] of documents) text += instruction(Instruction.documentName, name)
  return text
}
