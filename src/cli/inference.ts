// The flags that say where an inferred template gets its types.

import type { Typing } from '../explore/typing.js'
import { type Arguments, asUsage, type Flags, UsageError } from './arguments.js'

const loadSchemaTypes = (): typeof import('../xsd/types/declarations.js') => require('../xsd/types/declarations.js')

export const TYPING_FLAGS: Flags = {
  typed: { help: 'Infer the type that all values of a column fit' },
  xsd: { value: 'FILE', help: 'Infer types and lists from this XML Schema' },
}

/** Returns the flag that chooses the types, if there is one. What then stays text is meant to be text. */
export const typingFlag = (args: Arguments): string | undefined =>
  Object.keys(TYPING_FLAGS).find((flag) => args.has(flag))

export function typingOf(args: Arguments, byDefault: Typing, isInferred: boolean): Typing {
  const [flag, path] = [typingFlag(args), args.text('xsd')]
  if (flag && !isInferred)
    throw new UsageError(
      `--${flag} goes with --each alone; in a template or a --column, write the type, as in xs:decimal(price)`,
    )
  if (path === undefined) return flag ? 'typed' : byDefault
  if (args.has('typed'))
    throw new UsageError('--typed takes types from the values and --xsd from a schema; give only one')
  return asUsage(() => loadSchemaTypes().readSchemaTypes(path, args.has('ignore-ns')))
}
