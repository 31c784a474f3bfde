// Runs every example in the manual, in a folder with examples/orders/orders.xml, and compares the output shown.
// An example is a js or ts block followed by a text block, or a console block. Those that need a database or a bundler
// run in test/e2e.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { OPTION_NAMES } from '../src/options/names.js'
import { outputOf, root, run, scratchFolder } from './support/helpers.js'
import { runShellExample } from './support/workspace.js'
import { zipOf } from './support/zips.js'

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  'bench/README.md',
  ...['bullmq', 'lambda', 'step-functions'].map((name) => `examples/${name}/README.md`),
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const env = { FORCE_COLOR: '0' }

function project() {
  const cwd = scratchFolder()
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(root, join(cwd, 'node_modules/xmlsift'), 'junction')
  copyFileSync(join(root, 'examples/orders/orders.xml'), join(cwd, 'orders.xml'))
  return cwd
}

async function runScript(language, code) {
  const cwd = project()
  writeFileSync(join(cwd, `example.m${language}`), code)
  if (language === 'ts')
    await outputOf(
      process.execPath,
      [join(root, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'example.mts'],
      { cwd },
    )
  return outputOf(process.execPath, ['example.mjs'], { cwd, env })
}

async function replay(example) {
  const cwd = project()
  let transcript = ''
  for (const [line, command] of example.matchAll(/^\$ (.*)\n/gm)) {
    const local = command.replaceAll('npx xmlsift', `"${process.execPath}" node_modules/xmlsift/dist/node/cli.js`)
    transcript += line + (await run('sh', ['-c', `(${local}) 2>&1`], { cwd, env })).stdout
  }
  return transcript
}

describe.each(pages)('%s', (page) => {
  const text = readFileSync(join(root, page), 'utf8')
  const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)]

  for (const [index, { 1: language, 2: code, index: offset }] of blocks.entries()) {
    const title = `the example on line ${text.slice(0, offset).split('\n').length}`
    if (language === 'console') test(title, async () => expect(await replay(code)).toBe(code))
    if (language === 'js' || language === 'ts')
      test(title, async () => expect(['text', await runScript(language, code)]).toEqual(blocks[index + 1]?.slice(1)))
  }

  test('tables can be read as plain text', () =>
    expect(text.split('\n').filter((line) => line.startsWith('|') && line.length > 120)).toEqual([]))

  test('links lead somewhere', () => {
    const anchorsOf = (file) =>
      [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
    const prose = text.replace(/```.*?```|`.*?`/gs, '')
    const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
      const file = path ? join(root, dirname(page), path) : join(root, page)
      return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor))
    })
    expect(broken.map(([link]) => link)).toEqual([])
  })
})

test("the README's example is the bundled one", async () => {
  const output = await outputOf(process.execPath, ['examples/orders/run.mjs'], { env })
  expect(readFileSync(join(root, 'README.md'), 'utf8')).toContain(`\`\`\`text\n${output}\`\`\``)
})

test('the reference lists every option and every code', () => {
  const read = (path) => readFileSync(join(root, path), 'utf8')
  const sources = readdirSync(join(root, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'))
  const source = sources.map((name) => read(`src/${name}`)).join('\n')
  const unions = source.match(/type (XmlError|TemplateError|Finding)Code =[^a-z]*/g).join()
  const codes = `${unions}${source.match(/'XMLSIFT_[A-Z]+_[A-Z]+'/g)}`.match(/(?<=')[A-Z_]+(?=')/g)
  expect(codes).toEqual(expect.arrayContaining(['XML_LIMIT', 'TEMPLATE_INVALID', 'UNREAD', 'XMLSIFT_NO_WORKERS']))
  const firstCells = read('docs/reference.md')
    .match(/^\|[^|]*/gm)
    .join()
  expect([...Object.keys(OPTION_NAMES), ...codes].filter((name) => !firstCells.includes(`\`${name}\``))).toEqual([])
})

test.each([
  [
    'files.md',
    {
      'export.zip': zipOf([['a.xml', '<order id="7"/>']]),
      'book.xlsx': zipOf([
        ['xl/sharedStrings.xml', '<sst><si><t>cup</t></si></sst>'],
        ['xl/worksheets/1.xml', '<w><c r="A1" t="s"><v>0</v></c></w>'],
      ]),
    },
    'file,id\nexport.zip/a.xml,7\nfile,cell,text\nbook.xlsx/xl/worksheets/1.xml,A1,cup\n',
  ],
  ['formatting.md', { 'a/pom.xml': '<project><a/></project>' }, ''],
  [
    'xsd.md',
    {
      'invoice.xsd': '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="total" type="int"/></schema>',
      'invoices/1.xml': '<total>3</total>',
    },
    '',
  ],
])('the commands of %s', async (page, files, stdout) => {
  expect(await runShellExample(page, files)).toMatchObject({ status: 0, stdout })
})
