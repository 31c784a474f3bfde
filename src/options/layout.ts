import { Indent, Omit } from '../base/abi.js'
import { booleanOption, choiceOption, integerOption, listOption } from './checks.js'
import type { LayoutOptions } from './types.js'

/** How markup is written: a number of spaces or an `Indent`, and the `Omit` flags. */
export interface Layout {
  readonly indent: number
  readonly omit: number
}

export const OWN_LAYOUT: Layout = { indent: Indent.none, omit: 0 }

export function readLayout(options: LayoutOptions = {}): Layout {
  const spaces = integerOption('indentSize', options.indentSize, 2, 0, 1024)
  let omit = 0
  for (const part of listOption('omit', options.omit))
    omit |= Omit[choiceOption('omit', part, Object.keys(Omit) as (keyof typeof Omit)[])]
  return { indent: booleanOption('useTabs', options.useTabs, false) ? Indent.withTabs : spaces, omit }
}
