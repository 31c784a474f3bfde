import { describe } from '../base/errors.js'
import { optionalPackage } from '../base/optional-package.js'
import { wrapError } from './server-errors.js'

/** Wraps an error with its location and with the server's detail, which names the offending key. */
export function databaseError(place: string, cause: unknown, hint = ''): Error {
  const { message, detail } = cause as Error & { detail?: string }
  return wrapError(`${place}: ${message}${detail ? `: ${detail}` : ''}${hint}`, cause)
}

export const placeOf = (table: { name: string }, record?: string, column?: string): string =>
  [record, `table ${describe(table.name)}`, column && `column ${describe(column)}`].filter(Boolean).join(', ')

/** Waits for one of the optional peer dependencies, which only loading needs. */
export function peer<Module>(loading: Promise<Module>): Promise<Module> {
  return optionalPackage(loading, 'loading into PostgreSQL needs two more packages: npm install pg pg-copy-streams')
}
