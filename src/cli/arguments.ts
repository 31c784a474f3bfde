import { parseArgs } from 'node:util'
import { describe } from '../base/errors.js'

/** An error in the command line, not in the input. The command exits with status 2. */
export class UsageError extends Error {}

export interface Flag {
  /** The value's placeholder in the help text. A flag without one is a boolean switch. */
  readonly value?: string
  readonly short?: string
  readonly repeats?: boolean
  readonly help: string
}

export type Flags = Readonly<Record<string, Flag>>

/** Runs a library function that validates options, and rethrows its error as a `UsageError`. */
export function asUsage<T>(check: () => T, prefix = ''): T {
  try {
    return check()
  } catch (error) {
    throw new UsageError(prefix + (error as Error).message)
  }
}

/** Whether `word` starts with a dash but does not look like a flag, as a negative number does. */
const isDashedValue = (word: string): boolean =>
  word !== '--' && /^-./s.test(word) && !/^--?[a-z][\w-]*(=|$)/i.test(word)

/** A NUL prefix stops `parseArgs` from reading a value as a flag. No real argument can contain a NUL. */
const DASH_ESCAPE = '\0'

function escapeDash(word: string, flags: Flags): string {
  const shorts = (takesValue: boolean): string =>
    Object.values(flags)
      .map(({ short = '', value }) => (Boolean(value) === takesValue ? short : ''))
      .join('')
  const isShortWithValue = new RegExp(`^-[${shorts(false)}]*[${shorts(true)}]`).test(word)
  return isDashedValue(word) && !isShortWithValue ? DASH_ESCAPE + word : word
}

const unescapeDash = <T>(value: T): T => (typeof value === 'string' ? (value.replace(DASH_ESCAPE, '') as T) : value)

export class Arguments {
  readonly positionals: string[]
  readonly #values: Record<string, unknown>

  constructor(
    args: string[],
    private readonly flags: Flags,
    describeUnknownFlag: (unknownFlag: string) => string,
  ) {
    const options = Object.entries(flags).map(([name, { value, short, repeats }]) => [
      name,
      { type: value ? 'string' : 'boolean', multiple: repeats === true, ...(short && { short }) },
    ])
    const config = {
      args: args.map((word) => escapeDash(word, flags)),
      options: Object.fromEntries(options),
      allowPositionals: true,
    }
    for (const token of parseArgs({ ...config, strict: false, tokens: true }).tokens)
      if (token.kind === 'option' && !Object.hasOwn(flags, token.name))
        throw new UsageError(
          describeUnknownFlag(token.rawName) + (token.rawName[1] === '-' ? '' : '. If it is a value, put -- before it'),
        )
    const parsed = asUsage(() => parseArgs(config))
    this.positionals = (parsed.positionals as string[]).map(unescapeDash)
    this.#values = parsed.values
  }

  has(name: string): boolean {
    return this.#values[name] !== undefined
  }

  text(name: string): string | undefined {
    return unescapeDash(this.#values[name] as string | undefined)
  }

  list(name: string): string[] {
    return (this.#values[name] as string[] | undefined)?.map(unescapeDash) ?? []
  }

  number(name: string): number | undefined {
    const text = this.text(name)
    if (text !== undefined && !/^\d+$/.test(text))
      throw new UsageError(`--${name} takes a whole number, not ${describe(text)}`)
    return text === undefined ? undefined : Number(text)
  }

  pairs(name: string): Record<string, string> {
    return Object.fromEntries(
      this.list(name).map((pair) => {
        const at = pair.indexOf('=')
        if (at < 0) throw new UsageError(`--${name} takes ${this.flags[name].value}, not ${describe(pair)}`)
        return [pair.slice(0, at), pair.slice(at + 1)]
      }),
    )
  }
}

export interface Command {
  readonly operands: string
  readonly summary: string
  readonly example: string
  /** The command's own flags. Every command also has --quiet, and `READING_FLAGS` if it reads XML. */
  readonly flags: Flags
  readonly readsJson?: true
  run(args: Arguments): Promise<void>
}
