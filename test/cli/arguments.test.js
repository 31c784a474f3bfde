import { expect, test } from 'vitest'
import { Arguments } from '../../src/cli/arguments.js'

const FLAGS = { output: { value: 'FILE', short: 'o' }, key: { value: 'K', repeats: true }, quiet: { short: 'q' } }
const read = (...words) => new Arguments(words, FLAGS, (flag) => `no flag ${flag}`)

test.each(['-1', '-.5', '-1e-3', '-05:00', '- item', '---', '-->', '-Xmx2g -ea', '-€5'])('%j is a value', (word) => {
  const args = read('a', word, '-q', '--key', word, '-o', word, '--', word)
  expect([args.positionals, args.list('key'), args.text('output')]).toEqual([['a', word, word], [word], word])
  expect(args.has('quiet')).toBe(true)
})

test('flags stay flags', () => {
  expect([read('-oout.csv').text('output'), read('-qoout.csv').text('output')]).toEqual(['out.csv', 'out.csv'])
  expect(() => read('--quite')).toThrow('no flag --quite')
  expect(() => read('-x')).toThrow('put -- before it')
  expect(() => read('-o', '-1').number('output')).toThrow('not "-1"')
})
