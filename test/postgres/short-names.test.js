import fc from 'fast-check'
import { expect, test } from 'vitest'
import { shortened } from '../../src/postgres/short-names.js'
import { UniqueNames } from '../../src/writers/tables/unique-names.js'

test.each([
  ['x'.repeat(63), 'x'.repeat(63)],
  [
    'AccountingSupplierParty_Party_PartyLegalEntity_RegistrationAddress_CityName',
    'AccountingSuppli_6de701ab_alEntity_RegistrationAddress_CityName',
  ],
  ['名'.repeat(22), `${'名'.repeat(5)}_60cca60d_${'名'.repeat(12)}`],
])('the stored name of %s', (name, stored) => expect(shortened(name)).toBe(stored))

test('names fit in 63 bytes, have whole characters, and stay distinct', () => {
  const part = fc.string({ unit: fc.constantFrom('a', '_', 'é', '名', '😀', '\ufeff'), maxLength: 30, size: 'max' })
  fc.assert(
    fc.property(part, fc.array(part, { minLength: 1 }), part, (start, middles, end) => {
      const long = middles.map((middle) => start + middle + end)
      const wanted = [...long, ...long.map(shortened), ...long]
      const names = new UniqueNames(wanted, false, shortened)
      const taken = wanted.map((name) => names.take(name))
      expect(new Set(taken).size).toBe(wanted.length)
      expect(taken.filter((name) => Buffer.byteLength(name) > 63 || name.includes('\ufffd'))).toEqual([])
    }),
  )
})
