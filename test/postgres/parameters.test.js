import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readParameters } from '../../src/postgres/parameters.js'

const read = (rest, environment = {}) => readParameters(`postgres://${rest}`, environment)

test.each([
  ['u:p@[::1]:5433/d', { user: 'u', password: 'p', host: '::1', port: '5433', dbname: 'd' }],
  ['%2Fvar%2Frun:%35/a%2Fb+c', { host: '/var/run', port: '5', dbname: 'a/b+c' }],
  ['u@server:p@ss@h', { user: 'u@server', password: 'p@ss', host: 'h' }],
  ['u:100%é@h', { user: 'u', password: '100%é', host: 'h' }],
  ['h:1?user=a@b', { user: 'a@b', host: 'h', port: '1' }],
  ['?options=-c%20search_path=app', { options: '-c search_path=app' }],
  ['?ssl=0', { ssl: '0', sslmode: 'disable' }],
  ['?sslrootcert=ca', { sslrootcert: 'ca', sslmode: 'verify-full' }],
  ['?sslmode=disable&ssl=true', { ssl: 'true', sslmode: 'require' }],
  ['?ssl=true&sslmode=disable', { ssl: 'true', sslmode: 'disable' }],
])('%s', (rest, parameters) => expect(read(rest)).toEqual(parameters))

test('the URL overrides the variables, with an empty value too', () => {
  const environment = { PGSSLMODE: 'disable', PGDATABASE: 'd', PGUSER: 'u', PGPORT: '' }
  expect(read('@/?requiressl=1&dbname=', environment)).toEqual({ requiressl: '1', sslmode: 'require', user: 'u' })
})

test.each([
  ['h1:1,h2:2/d', /cannot honour host=/],
  ['h?password=%E9', /not UTF-8/],
  ['h?__proto__=1', /unknown parameter "__proto__"/],
  ['h?search_path=app', /in the schema option/],
])('%s is refused', (rest, message) => expect(() => read(rest)).toThrow(message))

test.each(['u:s3cret', 'u:1/s3cret@h/d', 'u:s3cret?a=b@h', 'h?password=a&s3cret', 'u:s3cret%00@h'])(
  'the refusal of %s does not quote the password',
  (rest) => expect(() => read(rest)).toThrow(/^(?!.*s3cret)the URL/),
)

test('any encoded text comes back', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 })
  fc.assert(
    fc.property(fc.tuple(text, text, text, text), (values) => {
      const [user, password, dbname, options] = values.map(encodeURIComponent)
      const found = read(`${user}:${password}@h/${dbname}?options=${options}`)
      expect([found.user, found.password, found.dbname, found.options]).toEqual(values)
    }),
  )
})
