// Validates the layout options of the functions that write XML.

import { EmptyTags, FormatPass, Indent, LineEnd, Omit, type PrintOptions } from '../base/abi.js'
import { booleanOption, choiceOption, integerOption, listOption } from './checks.js'
import type { LayoutOptions } from './types.js'

export type PrintLayout = PrintOptions

/** The largest size that the engine can represent. */
const UNLIMITED = 2 ** 32 - 1

const numberOf = <T extends Record<string, number>>(option: string, value: unknown, choices: T): number =>
  choices[choiceOption(option, value, Object.keys(choices))]

/** With `addsNothing`, whitespace is left unchanged unless an option asks for a layout. */
export function readLayout(options: LayoutOptions = {}, addsNothing = false): PrintLayout {
  const columns = integerOption('indentSize', options.indentSize, 2, 0, 1024)
  const usesTabs = booleanOption('useTabs', options.useTabs, false)
  const printWidth = Math.min(integerOption('printWidth', options.printWidth, Infinity, 1), UNLIMITED)
  const keepsBlankLines = booleanOption('keepBlankLines', options.keepBlankLines, false)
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
  }
}
