let workers = 0
process.on('worker', () => workers++)
require('./smoke.cjs')(require('xmlsift'), require('xmlsift/camaro'), require('xmlsift/xml2js')).then((result) =>
  console.log(JSON.stringify({ result, pooled: workers > 0 })),
)
