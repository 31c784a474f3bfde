import { parseArgs } from 'node:util'
import { describe } from '../errors.js'
import { readSettings } from '../options/settings.js'
import type { ReadOptions } from '../options/types.js'

/** The command line is wrong, rather than the input. */
export class UsageError extends Error {}

export interface Flag {
  /** What help calls the value. A flag without one is a switch. */
  readonly value?: string
  readonly short?: string
  readonly repeats?: boolean
  readonly help: string
}

export type Flags = Readonly<Record<string, Flag>>

export const READING_FLAGS: Flags = {
  encoding: { value: 'NAME', help: 'The encoding, where the input does not declare it' },
  ns: { value: 'PREFIX=URI', repeats: true, help: 'Match this prefix by its URI' },
  'ignore-ns': { help: 'Match local names, whatever their prefix' },
  var: { value: 'NAME=VALUE', repeats: true, help: 'A string for $NAME' },
  entity: { value: 'NAME=TEXT', repeats: true, help: 'The text of an undeclared entity' },
  whitespace: { value: 'MODE', help: 'auto (the default), preserve or drop' },
  strict: { help: 'Enforce every rule of XML 1.0' },
  'max-bytes': { value: 'N', help: 'The largest input, or record of a stream' },
  'max-depth': { value: 'N', help: 'The deepest nesting' },
  'max-entity-bytes': { value: 'N', help: 'The most that entities may expand to' },
}

/** Runs a check of the library's, whose refusal here means bad usage. */
export function asUsage<T>(check: () => T): T {
  try {
    return check()
  } catch (error) {
    throw new UsageError((error as Error).message)
  }
}

export class Arguments {
  readonly positionals: string[]
  readonly #values: Record<string, unknown>

  constructor(args: string[], flags: Flags) {
    const options = Object.entries(flags).map(([name, { value, short, repeats }]) => [
      name,
      { type: value ? 'string' : 'boolean', multiple: repeats === true, ...(short && { short }) },
    ])
    const parsed = asUsage(() => parseArgs({ args, options: Object.fromEntries(options), allowPositionals: true }))
    this.positionals = parsed.positionals
    this.#values = parsed.values
  }

  has(name: string): boolean {
    return this.#values[name] !== undefined
  }

  text(name: string): string | undefined {
    return this.#values[name] as string | undefined
  }

  list(name: string): string[] {
    return (this.#values[name] as string[] | undefined) ?? []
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
        if (at < 0) throw new UsageError(`--${name} takes ${READING_FLAGS[name].value}, not ${describe(pair)}`)
        return [pair.slice(0, at), pair.slice(at + 1)]
      }),
    )
  }

  readingOptions(): ReadOptions {
    if (this.has('ns') && this.has('ignore-ns')) throw new UsageError('give --ns or --ignore-ns, not both')
    const options: ReadOptions = {
      encoding: this.text('encoding'),
      namespaces: this.has('ignore-ns') ? 'ignore' : this.pairs('ns'),
      variables: this.pairs('var'),
      entities: this.pairs('entity'),
      whitespace: this.text('whitespace') as ReadOptions['whitespace'],
      strict: this.has('strict'),
      limits: {
        maxBytes: this.number('max-bytes'),
        maxDepth: this.number('max-depth'),
        maxEntityBytes: this.number('max-entity-bytes'),
      },
    }
    asUsage(() => readSettings(options))
    return options
  }
}
