// The layout flags that the commands format and xml share.
import type { LayoutOptions } from '../options/types.js'
import type { Arguments, Command } from './arguments.js'

export const LAYOUT_FLAGS: Command['flags'] = {
  indent: { value: 'N', help: 'Spaces per level, 2 by default' },
  tabs: { help: 'A tab per level' },
  'line-end': { value: 'WHICH', help: "lf (the default), crlf, or keep for an XML input's, with any byte order mark" },
  'empty-tags': { value: 'HOW', help: 'spaced (the default), tight, expanded or keep' },
  preserve: { value: 'NAME', repeats: true, help: 'Add and remove no white space in these elements' },
  'print-width': { value: 'N', help: 'Past this column, a line for each attribute' },
  minify: { help: 'Drop the layout, and add none' },
}

/** The values are not checked yet; the library does that. */
export const layoutOptions = (args: Arguments): LayoutOptions =>
  ({
    indentSize: args.number('indent'),
    useTabs: args.has('tabs'),
    lineEnd: args.text('line-end'),
    emptyTags: args.text('empty-tags'),
    preserve: args.list('preserve'),
    printWidth: args.number('print-width'),
    minify: args.has('minify'),
  }) as LayoutOptions
