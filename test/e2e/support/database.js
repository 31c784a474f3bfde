import pg from 'pg'
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest'
import { startPostgres } from './postgres.js'

/** A server for the tests of a file. Each test finds its `client` connected to an empty schema. */
export function usePostgres(options) {
  const database = {
    async connect(settings) {
      const client = new pg.Client({ connectionString: database.server.url, ...settings }).on('error', () => {})
      await client.connect()
      onTestFinished(() => client.end())
      return client
    },
    rowsOf: async (text, by = database.client) => (await by.query({ text, rowMode: 'array' })).rows,
  }
  beforeAll(async () => {
    database.server = await startPostgres(options)
  })
  afterAll(() => database.server.stop())
  beforeEach(async () => {
    database.client = await database.connect()
    await database.client.query('DROP SCHEMA public CASCADE; CREATE SCHEMA public')
  })
  return database
}
