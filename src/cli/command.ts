import type { Arguments, Flags } from './arguments.js'

export interface Command {
  readonly operands: string
  readonly summary: string
  readonly example: string
  /** Beside the reading flags, which every command has. */
  readonly flags: Flags
  run(args: Arguments): Promise<void>
}

export const OUTPUT_FLAG: Flags = {
  output: { value: 'FILE', short: 'o', help: 'Replace this file, atomically, instead of printing' },
}
