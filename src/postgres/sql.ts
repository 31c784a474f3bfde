import { describe } from '../base/errors.js'

/** Wraps an error with its location and with the server's detail, which names the offending key. */
export function databaseError(place: string, cause: unknown, hint = ''): Error {
  const { message, detail, code } = cause as Error & { detail?: string; code?: string }
  const text = `${place}: ${message}${detail ? `: ${detail}` : ''}${hint}`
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
