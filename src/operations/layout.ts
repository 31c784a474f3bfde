import { Indent, Omit } from '../engine/abi.js'
import type { Layout } from '../engine/reading.js'
import { booleanOption, choiceOption, integerOption, listOption } from '../options/checks.js'

/** How XML is laid out. */
export interface LayoutOptions {
  /** Spaces per level, 2 by default. */
  indentSize?: number | undefined
  /** A tab per level instead. */
  useTabs?: boolean | undefined
  omit?: readonly ('declaration' | 'doctype' | 'comments' | 'instructions')[] | undefined
}

/** @internal */
export const OWN_LAYOUT: Layout = { indent: Indent.none, omit: 0 }

export function readLayout(options: LayoutOptions = {}): Layout {
  const spaces = integerOption('indentSize', options.indentSize, 2, 0, 1024)
  let omit = 0
  for (const part of listOption('omit', options.omit))
    omit |= Omit[choiceOption('omit', part, Object.keys(Omit) as (keyof typeof Omit)[])]
  return { indent: booleanOption('useTabs', options.useTabs, false) ? Indent.withTabs : spaces, omit }
}
