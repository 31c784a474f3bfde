// Names in SQL, which PostgreSQL, SQLite and DuckDB all quote alike.

export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`

export const listOf = (columns: readonly { name: string }[]): string =>
  columns.map(({ name }) => identifier(name)).join(', ')
