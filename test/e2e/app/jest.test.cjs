test('smoke', async () => {
  const result = await require('./smoke.cjs')(require('xmlsift'), require('xmlsift/camaro'))
  expect(result).toEqual(JSON.parse(process.env.SMOKE_RESULT))
}, 60_000)
