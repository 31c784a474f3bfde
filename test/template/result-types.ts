// Compiled against the built package by types.test.js, and never run.
import {
  field,
  first,
  keyed,
  parse,
  type Result,
  records,
  type Template,
  toJsonSync,
  transform,
  transformSync,
  tree,
} from 'xmlsift'
import camaro, { transform as camaroTransform } from 'xmlsift/camaro'
import xml2js, { Parser, type ParserOptions, processors } from 'xmlsift/xml2js'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void
declare const xml: string
declare const unknownExpression: string
declare const index: number
type Scalar = string | number | boolean

is<string>()(transformSync(xml, 'a[@k = "1"]/*'))
is<string>()(transformSync(xml, 'concat(a, " = ", b)'))
is<string>()(transformSync(xml, `a[. = "it's"] | b[. = '"]']`))
is<number>()(transformSync(xml, 'if(contains(a, ","), -b[f(1, 2)], round(c, 2))'))
is<boolean>()(transformSync(xml, 'if(a, b = 1, true())'))
is<string>()(transformSync(xml, 'if(a, 1, b)'))
is<number>()(transformSync(xml, 'compare(a, b)'))
is<string>()(transformSync(xml, 'current()/@k'))
is<{ a: string | null; k: Record<string, number>; f: string | 0; r: number; t: boolean }>()(
  transformSync(xml, {
    a: ['#first', 'a'],
    k: ['#keyed', 'a', '@k', 'count(b)'],
    f: ['#field', 'a', { default: 0 }],
    r: ['#field', ['#first', 'a', '1'], { required: true }],
    t: 'true()',
  }),
)
is<number>()(transformSync(xml, ['#tree', 'a', { n: '1' }, 'a'])[0].children[0].n)
is<{ n: number | null; d: string | null; b: boolean | null; day: string | null; t: string | null }>()(
  transformSync(xml, {
    n: 'xs:integer(a)',
    d: 'xs:decimal(a * 2)',
    b: ' xs:boolean(a[b = 1]) ',
    day: '(xs:date(a))',
    t: 'xs:dateTime(a)',
  }),
)
is<{ sum: number; test: boolean; text: string; chosen: number }>()(
  transformSync(xml, {
    sum: 'xs:decimal(a) + xs:decimal(b)',
    test: 'xs:boolean(a) or xs:boolean(b)',
    text: 'string(xs:date(a))',
    chosen: 'if(a, xs:decimal(a), 0)',
  }),
)
is<string>()(transformSync(xml, field('xs:decimal(a)', { required: true })))
is<number>()(transformSync(xml, field('xs:integer(a)', { default: 0 })))
is<string>()(transformSync(xml, 'div/mod/or/and'))
is<string>()(transformSync(xml, 'first-name/@*'))
is<string>()(transformSync(xml, 'order/count'))
is<string>()(transformSync(xml, '*:a/text()'))
is<string>()(transformSync(xml, '(a | b)[1]'))
is<string>()(transformSync(xml, '#1 + 1'))
is<string>()(transformSync(xml, ''))
is<string>()(transformSync(xml, '"a" '))
is<string>()(transformSync(xml, 'string(count(a) > 1)'))
is<number>()(transformSync(xml, 'price * 2'))
is<number>()(transformSync(xml, 'a/**2'))
is<number>()(transformSync(xml, 'a[1]-b'))
is<number>()(transformSync(xml, 'a - b'))
is<number>()(transformSync(xml, '-a'))
is<number>()(transformSync(xml, 'div div div'))
is<number>()(transformSync(xml, '((a + 1))'))
is<number>()(transformSync(xml, ' round (a)'))
is<number>()(transformSync(xml, '.5'))
is<number>()(transformSync(xml, '$n + 1'))
is<boolean>()(transformSync(xml, 'count(a) > 1'))
is<boolean>()(transformSync(xml, 'a + 1 or b'))
is<boolean>()(transformSync(xml, 'not(a)and(b)'))
is<boolean>()(transformSync(xml, 'matches(a, "[(]")'))
is<Scalar>()(transformSync(xml, '$v'))
is<Scalar>()(transformSync(xml, unknownExpression))
is<Scalar>()(transformSync(xml, `a[${index}]`))

is<Promise<{ a: string[]; b: { n: number }[]; c: number[][]; none: [] }>>()(
  transform(xml, { a: ['a'], b: ['b', { n: 'number(.)' }], c: ['c', ['d', 'last()']], none: [] }),
)

const saved = { l: ['l', { n: 'count(n)' }] } as const
is<{ l: { n: number }[] }>()(transformSync(xml, saved))
is<{ l: { n: number }[] }>()({} as Result<typeof saved>)

const widened = { l: ['l', { n: 'count(n)' }] }
is<{ l: { n: Scalar }[] }>()(transformSync(xml, widened))
is<unknown>()(transformSync(xml, saved as Template))
export const wrapper = <const T extends Template>(template: T): Result<T> => transformSync(xml, template)

is<{ a: string | null; b: { n: number } | null }>()(
  transformSync(xml, { a: first('a'), b: first('b', { n: 'number(n)' }) }),
)
is<Record<string, boolean>>()(transformSync(xml, keyed('a', '@k', 'boolean(b)')))
is<number>()(transformSync(xml, tree('a', { n: 'number(@n)' }, 'a'))[0].children[0].children[0].n)
is<{ a: number | null; b: string; c: Date; d: Date | null; e: number; f: number[] }>()(
  transformSync(xml, {
    a: field('number(a)', { default: null }),
    b: field(first('b'), { required: true }),
    c: field('c', { map: (text) => new Date(text) }),
    d: field(first('d'), { default: null, map: (text) => new Date(text) }),
    e: field(first('e'), { map: (text) => text?.length ?? 0 }),
    f: ['f', field('number(.)', { default: 0 })],
  }),
)

for await (const item of records(xml, ['a', { n: 'number(n)' }])) is<{ n: number }>()(item)
using document = parse(xml)
is<number>()(document.root.transform('count(*)'))
is<string>()(document.root.text)
is<number>()(toJsonSync(xml, { ordered: true }).length)

is<Promise<{ a: string; b: number; c: boolean[] }>>()(
  camaroTransform(xml, { a: 'a * 2', b: 'count(a) > 1', c: ['c', 'boolean(.)'] }),
)
is<Promise<number[]>>()(camaro.transform(xml, ['a', 'round(.)']))

// @ts-expect-error the check itself can fail
is<string>()(transformSync(xml, '1 + 1'))
// @ts-expect-error a number is no template
transformSync(xml, { a: 5 })
// @ts-expect-error nor is undefined
transformSync(xml, { a: ['a', { b: undefined }] })
// @ts-expect-error a list has two entries at most
transformSync(xml, { a: ['a', 'b', 'c'] })
// @ts-expect-error a list starts with a path
transformSync(xml, [{ a: 'a' }])
// @ts-expect-error nor is a function a template
transformSync(xml, { a: () => 'a' })
// @ts-expect-error a tree's item has no key of this name
tree('a', { children: 'b' }, 'a')
// @ts-expect-error map gets a number here
field('count(a)', { map: (text: string) => text })
// @ts-expect-error a stream takes a list
records(xml, { a: 'a' })

const likeXml2js: ParserOptions = {
  explicitArray: false,
  valueProcessors: [processors.parseNumbers, (text) => text.trim()],
}
xml2js.parseString(xml, likeXml2js, (error) => is<Error | null>()(error))
is<Parser>()(new Parser(likeXml2js))
is<xml2js.Parser>()(new xml2js.Parser(likeXml2js satisfies xml2js.Options))
// @ts-expect-error: there is no such option
Parser({ validate: () => {} })
class Checking extends Parser {
  constructor(options: xml2js.OptionsV2 = xml2js.defaults['0.2']) {
    super({ ...options, validator: (path, _, value) => (path.endsWith('/a') ? Number(value) : value) })
  }
}
is<Checking>()(new Checking().on('end', (result) => result.a).once('error', (error: Error) => error))
is<string | undefined>()(new Checking().options.attrkey)
is<xml2js.ValidationError>()(new xml2js.ValidationError('no'))
