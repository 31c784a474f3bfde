// The benchmark's own documents, with a template for each.

const repeat = (count, each) => Array.from({ length: count }, (_, index) => each(index)).join('')
const sentence = 'A quiet place near the old town, with a garden, a roof terrace &amp; a small library. '

/** Lays out nested `[name, attributes, content]` as an indented document. */
function write([name, attributes, content], depth = 0) {
  const indent = '    '.repeat(depth)
  const start = `${indent}<${name}${Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${value}"`)
    .join('')}`
  if (content === undefined) return `${start}/>\n`
  if (!Array.isArray(content)) return `${start}>${content}</${name}>\n`
  return `${start}>\n${content.map((child) => write(child, depth + 1)).join('')}${indent}</${name}>\n`
}

const leaves = (values) => Object.entries(values).map(([name, value]) => [name, {}, value])

function room(id) {
  const nights = [0, 1].map((night) => ['Night', { base: 80 + night, rate: 72.5 + night, promotion: false }])
  const charge = [
    'Charge',
    { total: `${60 + (id % 90)}.25`, currency: 'EUR', average: 72.5, surcharges: 11.25 },
    [['Nights', { size: 2 }, nights]],
  ]
  const rate = [
    'Rate',
    { promotion: true, changed: false },
    [
      charge,
      ...leaves({ refundable: id % 3 > 0, rateType: 'Standard', allotment: 9, cancellationPolicy: sentence.repeat(4) }),
    ],
  ]
  const facts = {
    roomCode: 200_000 + id,
    rateCode: 300_000 + id,
    maximumGuests: 3,
    minimumGuestAge: 0,
    description: `Double room ${id}`,
    propertyAvailable: true,
    smokingPreference: 'NS',
  }
  return [
    'Room',
    {},
    [
      ...leaves(facts),
      ['Rates', { size: 1 }, [rate]],
      ['Extras', { size: 1 }, [['Extra', { id: 2048 }, leaves({ label: 'Free wireless internet' })]]],
    ],
  ]
}

function hotel(id) {
  const facts = {
    hotelId: 1000 + id,
    name: `Hotel number ${id}`,
    street: `${id} Harbour Street`,
    city: 'Porto',
    postalCode: 4000,
    countryCode: 'PT',
    stars: 2 + (id % 4),
    shortDescription: sentence.repeat(2),
    latitude: 41.14961,
    longitude: -8.61099,
    thumbnail: `/hotels/${id}/front.jpg`,
  }
  return write(
    ['Hotel', { order: id }, [...leaves(facts), ['Rooms', {}, [0, 1, 2].map((index) => room(id * 3 + index))]]],
    2,
  )
}

const HOTELS_START = '<HotelSearch>\n    <searchKey>7f3a-15be</searchKey>\n    <Hotels>\n'
const HOTELS_END = '    </Hotels>\n</HotelSearch>\n'

/** A search reply of which the template takes little. */
export const hotels = (count) => HOTELS_START + repeat(count, hotel) + HOTELS_END

/** About `size` bytes, made without a string of that size. */
export function hotelBytes(size) {
  const block = repeat(20, hotel)
  const bytes = Buffer.allocUnsafe(
    HOTELS_START.length + Math.round(size / block.length) * block.length + HOTELS_END.length,
  )
  bytes.fill(block, bytes.write(HOTELS_START)).write(HOTELS_END, bytes.length - HOTELS_END.length)
  return bytes
}

export const hotelTemplate = {
  key: '/HotelSearch/searchKey',
  hotels: [
    '//Hotel',
    {
      id: 'hotelId',
      name: 'name',
      rooms: [
        'Rooms/Room',
        {
          name: 'description',
          code: 'roomCode',
          rates: [
            'Rates/Rate',
            {
              price: 'number(Charge/@total)',
              currency: 'Charge/@currency',
              refundable: 'boolean(refundable = "true")',
            },
          ],
        },
      ],
    },
  ],
}

const product = (id) =>
  write(
    [
      'product',
      { kind: `k${id % 7}` },
      [
        ...leaves({
          sku: `p${id}`,
          name: `Product number ${id}`,
          price: `${id % 997}.5`,
          stock: id % 50,
          description: sentence,
        }),
        ['maker', {}, leaves({ title: `Maker ${id % 90}`, country: 'DE' })],
      ],
    ],
    1,
  )

export const products = (count) => repeat(count, product)
export const catalog = (count) => `<catalog>\n${products(count)}</catalog>\n`
export const productTemplate = ['catalog/product', { sku: 'sku', name: 'name', price: 'number(price)' }]

export const orders = (count) =>
  `<orders>\n${repeat(count, (id) => write(['order', { id }, [...leaves({ customer: `Customer ${id}`, note: sentence }), ['line', { sku: 'cup', price: 4.5 }], ['line', { sku: 'pot', price: 30 }]]], 1))}</orders>\n`

const point = (id) =>
  `<point lat="${(42.2 + id / 7919).toFixed(6)}" lon="${(-71.1 - id / 7907).toFixed(6)}" height="${id % 200}" time="2024-05-01T10:${10 + (id % 50)}:00Z" fix="3d"/>\n`
const feed = (text) =>
  `<rss><channel>\n${repeat(30, (id) => write(['item', {}, leaves({ title: `${text.slice(0, 30)} ${id}`, link: `/posts/${id}`, description: `<![CDATA[<p>${text.repeat(8)}</p>]]>` })], 1))}</channel></rss>`
const feedTemplate = ['rss/channel/item', { title: 'title', link: 'link', body: 'description' }]
const soap = `<s:Envelope xmlns:s="urn:soap" xmlns:m="urn:stock"><s:Body>${repeat(400, (id) => `<m:Quote><m:Symbol>S${id}</m:Symbol><m:Price>${id}.25</m:Price><m:Volume>${id * 100}</m:Volume><m:Market>XLON</m:Market></m:Quote>`)}</s:Body></s:Envelope>`

/** `[name, xml, template]` */
export const extractions = [
  [
    'Short reply',
    '<reply><status code="200">accepted</status><ticket>48213</ticket><queue>orders-eu-1</queue></reply>',
    { status: 'reply/status', ticket: 'number(reply/ticket)' },
  ],
  ['One hotel', hotels(1), hotelTemplate],
  ['Hotels', hotels(40), hotelTemplate],
  ['Hotels, minified', hotels(40).replace(/>\s+</g, '><'), hotelTemplate],
  [
    'Hotels, predicates',
    hotels(40),
    [
      '//Hotel[stars >= 3]',
      {
        label: 'concat(name, ", ", city)',
        dear: 'count(.//Charge[@total > 100])',
        last: 'Rooms/Room[last()]/description',
      },
    ],
  ],
  ['Catalog', catalog(800), productTemplate],
  [
    'Attributes',
    `<track>\n${repeat(2000, point)}</track>`,
    ['track/point', { lat: 'number(@lat)', lon: 'number(@lon)', time: '@time' }],
  ],
  ['SOAP, prefixed', soap, ['s:Envelope/s:Body/m:Quote', { symbol: 'm:Symbol', price: 'number(m:Price)' }]],
  ['Feed', feed('The harbour reopened on Monday after a winter of repairs to the outer wall. '), feedTemplate],
  ['Feed, non-Latin', feed('Гавань снова открылась в понедельник после зимнего ремонта внешней стены. '), feedTemplate],
]
