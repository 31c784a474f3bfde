// The flags that say where an inferred template gets its types.

import type { Typing } from '../explore/infer.js'
import type { Arguments, Flags } from './arguments.js'

export const TYPING_FLAGS: Flags = {}

export async function typingOf(_args: Arguments, byDefault: Typing): Promise<Typing> {
  return byDefault
}
