// A service on 127.0.0.1 that answers each POST with what it extracts from the body. It prints its port.
import { createServer } from 'node:http'
import { transform } from 'xmlsift'
import { hotelTemplate } from './documents.mjs'

const templates = { '/plain': hotelTemplate, '/costly': 'count(//*[contains(., "terrace")])' }

const server = createServer((request, response) => {
  if (request.url === '/ping') return response.end()
  const chunks = []
  request.on('data', (chunk) => chunks.push(chunk))
  request.on('end', async () => {
    const result = await transform(Buffer.concat(chunks), templates[request.url])
    response.end(String(result.hotels?.length ?? result))
  })
})
server.listen(0, '127.0.0.1', () => console.log(String(server.address().port)))
