test('smoke', async () => {
  const result = await require('./smoke.cjs')(require('xmlsift'), require('xmlsift/camaro'), require('xmlsift/xml2js'))
  expect(result).toEqual(JSON.parse(process.env.SMOKE_RESULT))
}, 60_000)
