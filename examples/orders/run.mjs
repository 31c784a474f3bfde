import { readFile } from 'node:fs/promises'
import { transform } from 'xmlsift'

const xml = await readFile(new URL('orders.xml', import.meta.url))

const template = ['orders/order', { id: '@id', name: 'customer', paid: '@paid = "true"', total: 'sum(line/@price)' }]
console.log(await transform(xml, template))
