// Quotes SQL identifiers, which PostgreSQL, SQLite and DuckDB all do alike.

export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`

export const listOf = (columns: readonly { name: string }[]): string =>
  columns.map(({ name }) => identifier(name)).join(', ')
