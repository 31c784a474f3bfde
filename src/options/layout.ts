// Validates the layout options of the functions that write XML.

import { EmptyTags, FormatPass, Indent, LineEnd, Omit, type PrintOptions } from '../base/abi.js'
import { describe, wrongType } from '../base/errors.js'
import { isXmlName } from '../base/xml-name.js'
import { booleanOption, choiceOption, integerOption, listOption } from './checks.js'
import type { Scope } from './settings.js'
import type { LayoutOptions } from './types.js'

export interface PrintLayout extends PrintOptions {
  /** The names in `preserve`, each followed by a space. The engine loads them, and sets `preserved` to point there. */
  readonly preservedNames: string
}

/** The largest size that the engine can represent. */
const UNLIMITED = 2 ** 32 - 1

const numberOf = <T extends Record<string, number>>(option: string, value: unknown, choices: T): number =>
  choices[choiceOption(option, value, Object.keys(choices))]

/** The formatter resolves no namespaces, so a name that would match by its URI matches by its local name. */
function preservedName(name: unknown, namespaces: Scope['namespaces']): string {
  if (typeof name !== 'string') throw wrongType('each of preserve', 'a string', name)
  if (name === '*') return name
  const [, prefix = '', local] = /^(?:([^:]+):)?([^:]+)$/.exec(name) ?? []
  if (!isXmlName(local) || (prefix && prefix !== '*' && !isXmlName(prefix)))
    throw new RangeError(`preserve must name elements, such as "pre", "h:pre" or "*:pre", not ${describe(name)}`)
  return namespaces === 'ignore' || namespaces.some(([bound]) => bound === prefix) ? `*:${local}` : name
}

/** With `addsNothing`, whitespace is left unchanged unless an option asks for a layout. */
export function readLayout(
  options: LayoutOptions = {},
  addsNothing = false,
  namespaces: Scope['namespaces'] = [],
): PrintLayout {
  const columns = integerOption('indentSize', options.indentSize, 2, 0, 1024)
  const usesTabs = booleanOption('useTabs', options.useTabs, false)
  const printWidth = Math.min(integerOption('printWidth', options.printWidth, Infinity, 1), UNLIMITED)
  const keepsBlankLines = booleanOption('keepBlankLines', options.keepBlankLines, false)
  const keepsLineComments = booleanOption('keepLineComments', options.keepLineComments, false)
  const minifies = booleanOption('minify', options.minify, false)
  const asksForLines = options.indentSize !== undefined || usesTabs || printWidth < UNLIMITED || keepsBlankLines
  const hasLines = !minifies && (asksForLines || !addsNothing)
  const { lineEnd = 'lf', emptyTags = hasLines ? 'spaced' : 'tight' } = options
  return {
    indent: hasLines ? columns : minifies ? Indent.minified : Indent.none,
    omit: listOption('omit', options.omit).reduce<number>((all, part) => all | numberOf('omit', part, Omit), 0),
    lineEnd: numberOf('lineEnd', lineEnd, LineEnd),
    emptyTags: numberOf('emptyTags', emptyTags, EmptyTags),
    printWidth: hasLines ? printWidth : UNLIMITED,
    pass: FormatPass.only,
    longSize: UNLIMITED,
    usesTabs: Number(usesTabs),
    keepsBlankLines: Number(hasLines && keepsBlankLines),
    keepsLineComments: Number(hasLines && keepsLineComments),
    preserved: 0,
    preservedNames: listOption('preserve', options.preserve).reduce<string>(
      (all, name) => `${all}${preservedName(name, namespaces)} `,
      '',
    ),
  }
}
