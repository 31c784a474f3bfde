// Declares the parts of the optional peer dependencies that this package uses.
declare module 'pg' {
  class Client {
    constructor(settings: Readonly<Record<string, unknown>>)
    connect(): Promise<unknown>
    end(): Promise<void>
    query: import('./types.js').PostgresClient['query']
    on: import('./types.js').PostgresClient['on']
    off: import('./types.js').PostgresClient['off']
  }
  const pg: { Client: typeof Client }
  export default pg
}

declare module 'pg-copy-streams' {
  const streams: { from(sql: string): import('node:stream').Writable }
  export default streams
}
