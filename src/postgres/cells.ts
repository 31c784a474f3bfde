// The text format of COPY, in which no value can be taken for the end of the data.
import type { Column, Table } from '../writers/tables/schema.js'
import type { Target } from './targets.js'

const SPECIAL = /[\\\t\n\r]/
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' }
const NULL = '\\N'

export function textCell(value: unknown): string {
  if (typeof value !== 'string') return value === undefined ? NULL : String(value)
  return SPECIAL.test(value) ? value.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]) : value
}

/** For a column that is not text. */
export const typedCell = (value: unknown): string => (value === '' ? NULL : textCell(value))

export class InexactNumber extends Error {
  /** `numeric_value_out_of_range`, as the server would say. */
  readonly code = '22003'

  constructor(
    readonly table: Table,
    readonly column: Column,
    number: string,
  ) {
    super(`${number} has more digits than a number holds, and may have lost some: take it as text, without number()`)
  }
}

/** Whether the column has to have a number just as it was written: it can hold more digits, or tells rows apart. */
export function needsEveryDigit({ table, stored }: Target, column: Column): boolean {
  const isRounded = /^(real|double precision|numeric\((\d|1[0-5]),.*)$/.test(stored(column).baseType)
  return !isRounded || table.key.includes(column)
}

export function cellFor(target: Target, column: Column): typeof textCell | undefined {
  if (!target.columns.includes(column)) return undefined
  const cell = target.stored(column).isText ? textCell : typedCell
  if (!needsEveryDigit(target, column)) return cell
  return (value) => {
    if (Number.isInteger(value) && !Number.isSafeInteger(value))
      throw new InexactNumber(target.table, column, String(value))
    return cell(value)
  }
}
