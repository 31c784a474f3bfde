test('with fs.readFileSync mocked before the import', () => {
  const mock = jest.spyOn(require('node:fs'), 'readFileSync').mockReturnValue('<a>1</a>')
  jest.isolateModules(() => {
    const xml = require('node:fs').readFileSync('a.xml')
    expect(require('xmlsift').parse(xml).transform('a')).toBe('1')
  })
  mock.mockRestore()
})

test('smoke', async () => {
  const result = await require('./smoke.cjs')(require('xmlsift'), require('xmlsift/camaro'), require('xmlsift/xml2js'))
  expect(result).toEqual(JSON.parse(process.env.SMOKE_RESULT))
}, 60_000)
