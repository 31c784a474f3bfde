import type { Layout } from '../engine/job.js'
import { booleanOption, choiceOption, integerOption, listOption } from '../input/checks.js'

/** How XML is laid out. */
export interface LayoutOptions {
  /** Spaces per level, 2 by default. */
  indentSize?: number | undefined
  /** A tab per level instead. */
  useTabs?: boolean | undefined
  omit?: readonly ('declaration' | 'doctype' | 'comments' | 'instructions')[] | undefined
}

// These mirror cpp/output/formatter.hpp.
const TABS = -1
const OMISSIONS = ['declaration', 'doctype', 'comments', 'instructions']
export const OWN_LAYOUT: Layout = { indent: -2, omit: 0 }

export function readLayout(options: LayoutOptions = {}): Layout {
  const spaces = integerOption('indentSize', options.indentSize, 2, 0, 1024)
  let omit = 0
  for (const part of listOption('omit', options.omit)) omit |= 1 << choiceOption('omit', part, OMISSIONS)
  return { indent: booleanOption('useTabs', options.useTabs, false) ? TABS : spaces, omit }
}
