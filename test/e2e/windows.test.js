// The commands on Node for Windows, under Wine, as they are typed into cmd.
import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { afterAll, describe, expect, test } from 'vitest'
import { root } from '../support/helpers.js'
import { zipOf } from '../support/zips.js'
import { usePostgres } from './support/database.js'
import { contentOf, runOnWindows, stopWine, windowsFolder } from './support/wine.js'

const doc = (...values) => `<r>${values.map((value) => `<i>${value}</i>`).join('')}</r>`
const tidy = (...values) => `<r>\n${values.map((value) => `  <i>${value}</i>\n`).join('')}</r>\n`
const lines = (...texts) => texts.map((text) => `${text}\n`).join('')
const kilobytes = (count) => Array(count).fill('x'.repeat(1000))
const many = (content) => Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`many/${at}.xml`, content]))

/** Every case starts with these. */
const FILES = {
  'a.xml': doc(1, 'é'),
  'data/b.xml': doc(2),
  'data/sub/c.xml': doc(3),
  'book.xlsx': zipOf(Object.entries({ 'xl/worksheets/sheet1.xml': doc(4), 'xl/styles.xml': doc(5) })),
  't.json': '["//i", {"v": "."}]',
  'data/t #1.mjs': 'export default ["//i", { name: "file-name()" }]',
}

const tablesIn = (folder, csv) => ({
  [`${folder}/i.csv`]: csv,
  [`${folder}/datapackage.json`]: expect.stringContaining('"i.csv"'),
})

const TELL_OF_WORKERS = `process.once('worker', (worker) => worker.once('message', () => console.error('a worker answered')))`
const holdOpenWhenReplacing = (path) => `process.on('newListener', (event) => {
  if (event === 'SIGINT') require('node:fs').openSync(${JSON.stringify(path)})
})`
const receive = (signal) => `process.on('newListener', (event) => {
  if (event === '${signal}') process.nextTick(() => process.emit(event, event))
})`

/**
 * `run` is a line of cmd, or several. `files` are there besides `FILES`, and `prepare` is given the folder's path.
 * `status`, `stdout` and `stderr` are 0 and empty unless given; a path there has HERE or SHARE for the folder's.
 * `changes` are all files that are new or differ afterwards, unzipped if named *.gz, and `undefined` if gone.
 */
const CASES = {
  'every command': {
    paths: { run: 'xmlsift paths a.xml', stdout: expect.stringMatching(/i\[] +2 /) },
    infer: { run: 'xmlsift infer a.xml', stdout: expect.stringContaining('"r/i"') },
    get: { run: 'xmlsift get //i a.xml', stdout: lines(1, 'é') },
    transform: { run: 'xmlsift transform t.json a.xml a.xml', stdout: lines('[{"v":"1"},{"v":"é"}]').repeat(2) },
    records: { run: 'xmlsift records t.json a.xml --format csv -o a.csv', changes: { 'a.csv': lines('v', 1, 'é') } },
    tables: {
      run: 'xmlsift tables t.json a.xml -o out',
      changes: tablesIn('out', lines('i_position,v', '1,1', '2,é')),
    },
    extract: { run: 'xmlsift extract //i[.=1] a.xml', stdout: expect.stringMatching(/<r>\s*<i>1<\/i>\s*<\/r>/) },
    json: { run: 'xmlsift json data\\b.xml data\\sub', stdout: lines('{"r":{"i":"2"}}', '{"r":{"i":"3"}}') },
    format: { run: 'xmlsift format a.xml', stdout: tidy(1, 'é') },
    set: { run: 'xmlsift set //i 7 a.xml --write', changes: { 'a.xml': doc(7, 7) } },
    remove: { run: 'xmlsift remove //i[1] a.xml --write', changes: { 'a.xml': doc('é') } },
    check: {
      files: { 'data/bad.xml': '<a>R&D</a>' },
      run: 'xmlsift check data',
      status: 1,
      stderr: expect.stringMatching(/^data\/bad\.xml:1:5: [^\n]*\n$/),
    },
  },

  'replacing a file': {
    'small, large and gzipped': {
      files: {
        'in/small.xml': doc(1),
        'in/small.xml.gz': gzipSync(doc(1)),
        'in/large.xml': doc(...kilobytes(9000)),
        'in/large.xml.gz': gzipSync(doc(...kilobytes(9000))),
      },
      run: ['xmlsift format in --write', 'xmlsift remove "//i[position() != 1]" in\\large.* --write'],
      changes: {
        'in/small.xml': tidy(1),
        'in/small.xml.gz': tidy(1),
        'in/large.xml': tidy(...kilobytes(1)),
        'in/large.xml.gz': tidy(...kilobytes(1)),
      },
    },
    'many, each named twice, while workers read ahead': {
      files: many(doc(...kilobytes(60))),
      preload: TELL_OF_WORKERS,
      run: 'xmlsift format many many --write',
      stderr: lines('a worker answered'),
      changes: many(tidy(...kilobytes(60))),
    },
    '-o onto the input': {
      files: { 'large.xml': doc(...kilobytes(9000)) },
      run: ['xmlsift format large.xml -o large.xml', 'xmlsift set //i 7 a.xml -o %HERE%\\a.xml'],
      changes: { 'large.xml': tidy(...kilobytes(9000)), 'a.xml': doc(7, 7) },
    },
    '-o onto an input that workers read in ranges': {
      files: { 'large.xml': doc(...kilobytes(60_000)) },
      preload: TELL_OF_WORKERS,
      run: 'xmlsift records t.json large.xml --format csv -o large.xml',
      stderr: lines('a worker answered'),
      changes: { 'large.xml': `v\n${`${kilobytes(1)}\n`.repeat(60_000)}` },
    },
    'it keeps the letter case of its name': { run: 'xmlsift set //i 7 A.XML --write', changes: { 'a.xml': doc(7, 7) } },
    'a read-only one is refused': {
      prepare: (folder) => chmodSync(join(folder, 'a.xml'), 0o444),
      run: 'xmlsift format a.xml --write',
      status: 1,
      stderr: lines('xmlsift: cannot write a.xml: the file is read-only'),
    },
    'one that is open elsewhere is refused': {
      preload: holdOpenWhenReplacing('a.xml'),
      run: 'xmlsift format a.xml --write',
      status: 1,
      stderr: lines('xmlsift: cannot write a.xml: another program has it open or it is protected (EPERM)'),
    },
    'an error leaves nothing behind': {
      files: { 'bad.xml': '<r><i>1</i><i>' },
      run: 'xmlsift records t.json bad.xml -o a.xml',
      status: 1,
      stderr: expect.stringMatching(/^bad\.xml:1:/),
    },
    'nor does closing the console': { preload: receive('SIGHUP'), run: 'xmlsift format a.xml --write', status: 1 },
    'nor does Ctrl-Break': { preload: receive('SIGBREAK'), run: 'xmlsift tables t.json a.xml -o out', status: 1 },
  },

  'replacing a folder': {
    'with a last backslash': {
      run: ['xmlsift tables t.json a.xml -o out --name old', 'xmlsift tables t.json data\\b.xml -o %HERE%\\OUT\\'],
      changes: tablesIn('out', lines('i_position,v', '1,2')),
    },
    'the current one': {
      run: [
        'xmlsift tables t.json a.xml -o out --name old',
        'cd out',
        'xmlsift tables ..\\t.json ..\\data\\b.xml -o .',
      ],
      changes: tablesIn('out', lines('i_position,v', '1,2')),
    },
  },

  templates: {
    'columns need no quotes': {
      run: 'xmlsift records --each //i -c v=. -c "n=count(.)" a.xml --format csv',
      stdout: lines('v,n', '1,1', 'é,1'),
    },
    'JSON that has lost its quotes is told': {
      run: 'xmlsift records ["//i",{"v":"."}] a.xml',
      status: 2,
      stderr: expect.stringContaining('quotes'),
    },
  },

  'names that Windows cannot tell apart or hold': {
    'values that differ in letter case, and a table named as a device': {
      files: { 'case.xml': doc('Open', 'open') },
      run: 'xmlsift tables t.json case.xml -o out --split-by v --name CON',
      changes: {
        'out/datapackage.json': expect.stringContaining('%43ON.csv'),
        'out/v=%4Fpen/%43ON.csv': lines('CON_position,v', '1,Open'),
        'out/v=open/%43ON.csv': lines('CON_position,v', '2,open'),
      },
    },
    'a folder of parts is replaced': {
      run: ['xmlsift extract //i a.xml --chunk 1 -o parts', 'xmlsift extract //i a.xml --chunk 2 -o PARTS'],
      changes: { 'parts/part-00001.xml': expect.stringContaining('<i>é</i>') },
    },
  },

  devices: {
    'NUL makes no file': {
      run: ['NUL', 'nul', 'NUL.txt', 'data\\nul', '\\\\.\\NUL'].map((name) => `xmlsift json a.xml -o ${name}`),
    },
    'nor does CON': { run: ['xmlsift json a.xml -o CON 2>NUL', 'exit 1'], status: 1 },
    'another is refused': {
      run: 'xmlsift json a.xml -o aux.json',
      status: 1,
      stderr: lines('xmlsift: cannot write aux.json: Windows keeps the name AUX for a device'),
    },
    'NUL is no folder': {
      run: 'xmlsift tables t.json a.xml -o NUL',
      status: 1,
      stderr: lines('xmlsift: cannot write NUL: it is not a folder'),
    },
  },

  paths: {
    'backslashes, in patterns, folders and zips': {
      run: 'xmlsift get //i -H data\\**\\*.XML .\\data\\sub\\ book.xlsx\\xl\\worksheets\\*.xml',
      stdout: lines('data/b.xml:2', 'data/sub/c.xml:3', './data/sub/c.xml:3', 'book.xlsx/xl/worksheets/sheet1.xml:4'),
    },
    'drives, shares and long paths': {
      run: 'xmlsift get //i -H %HERE%\\data\\*.xml %SHARE%\\d*\\b.xml \\\\?\\%HERE%\\data\\*.xml',
      stdout: lines('HERE/data/b.xml:2', 'SHARE/data/b.xml:2', 'HERE/data/b.xml:2'),
    },
    'the current folder of a drive': {
      run: ['cd data', 'xmlsift get //i -H C:*.xml C:'],
      stdout: lines('C:b.xml:2', 'C:b.xml:2', 'C:sub/c.xml:3'),
    },
    'writing to a share and a long path': {
      run: ['xmlsift set //i 7 %SHARE%\\a.xml --write', 'xmlsift format a.xml -o \\\\?\\%HERE%\\new.xml'],
      changes: { 'a.xml': doc(7, 7), 'new.xml': tidy(7, 7) },
    },
    'templates as modules': {
      run: ['data', '%HERE%\\data', '%SHARE%\\data'].map((at) => `xmlsift records "${at}\\t #1.mjs" data\\sub`),
      stdout: lines('{"name":"data/sub/c.xml"}').repeat(3),
    },
  },

  'standard input': {
    'from a file': { run: 'xmlsift get //i < a.xml', stdout: lines(1, 'é') },
    'from a handle that can only be read': { input: doc(6), run: 'xmlsift get //i', stdout: lines(6) },
    'copied, to be read twice': {
      files: { 'large.xml': doc(...kilobytes(9000)) },
      run: ['type a.xml | xmlsift records --each //i', 'xmlsift format -o out.xml < large.xml'],
      stdout: expect.stringMatching(/^.*"1".*\n.*"é".*\n$/),
      changes: { 'out.xml': tidy(...kilobytes(9000)) },
    },
  },
}

function changesIn(folder, before) {
  const after = contentOf(folder)
  const changes = {}
  for (const name of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const bytes = after[name]
    if (bytes && before[name]?.equals(bytes)) continue
    changes[name] = bytes && (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString()
  }
  return changes
}

async function outcomeOf({ run, files, prepare, ...options }) {
  const folder = windowsFolder({ ...FILES, ...files })
  prepare?.(folder.path)
  const before = contentOf(folder)
  const { status, stdout, stderr } = await runOnWindows(folder, [run].flat(), options)
  const [here, share] = [folder.drivePath, folder.sharePath].map((path) => path.replaceAll('\\', '/'))
  const named = (text) => text.replaceAll(here, 'HERE').replaceAll(share, 'SHARE')
  return { status, stdout: named(stdout), stderr: named(stderr), changes: changesIn(folder, before) }
}

afterAll(stopWine)

describe.each(Object.keys(CASES))('%s', (group) => {
  test.each(Object.entries(CASES[group]))('%s', async (_, given) => {
    const { status = 0, stdout = '', stderr = '', changes = {} } = given
    expect(await outcomeOf(given)).toStrictEqual({ status, stdout, stderr, changes })
  })
})

describe('with PostgreSQL', () => {
  const database = usePostgres()

  test('load', async () => {
    // The installed package has no pg beside it.
    const where = { env: database.server.env, packageFolder: root }
    const { status, stderr } = await outcomeOf({ run: 'xmlsift load t.json a.xml data', ...where })
    expect(status, stderr).toBe(0)
    expect(await database.rowsOf('SELECT v FROM i ORDER BY v')).toEqual([['1'], ['2'], ['3'], ['é']])
  })
})
