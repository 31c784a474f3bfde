import { describe, templateError } from '../base/errors.js'

const LONGEST_NAME = 63

/** PostgreSQL would cut a long name short without a word, which can make two of them one. */
export function checkName(what: string, name: string): void {
  const size = new TextEncoder().encode(name).length
  if (size === 0 || size > LONGEST_NAME || !name.isWellFormed())
    throw templateError('', `the ${what} ${describe(name)} has a name of ${size} bytes, and PostgreSQL takes 1 to 63`)
}

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`

export const listOf = (columns: readonly { name: string }[]): string =>
  columns.map(({ name }) => quoted(name)).join(', ')

/** The error of a server, with its detail, which is what names a key. */
export function explained(place: string, cause: unknown, advice = ''): Error {
  const { message, detail, code } = cause as Error & { detail?: string; code?: string }
  const text = `${place}: ${message}${detail ? `: ${detail}` : ''}${advice}`
  return Object.assign(new Error(text, { cause }), { code })
}

export const placeOf = (table: { name: string }, record?: string, column?: string): string =>
  [record, `table ${describe(table.name)}`, column && `column ${describe(column)}`].filter(Boolean).join(', ')

/** Waits for one of the optional peer dependencies, which only loading needs. */
export function peer<Module>(loading: Promise<Module>): Promise<Module> {
  return loading.catch((cause) => {
    if (!/MODULE_NOT_FOUND$/.test(cause?.code ?? '')) throw cause
    throw new Error('loading into PostgreSQL needs two more packages: npm install pg pg-copy-streams', { cause })
  })
}
