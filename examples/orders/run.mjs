import { readFile } from 'node:fs/promises'
import { transform } from 'xmlsift'

const xml = await readFile(new URL('orders.xml', import.meta.url))

const orders = await transform(xml, [
  'orders/order',
  { id: '@id', customer: 'customer', paid: '@paid = "true"', total: 'sum(line/@price)', skus: ['line/@sku'] },
])

console.log(orders)
