import { describe } from '../errors.js'
import { Arguments, type Flags, READING_FLAGS, UsageError } from './arguments.js'
import { check, format, infer, json, transformFiles } from './file-commands.js'
import { streamRecords } from './records-command.js'

interface Command {
  readonly operands: string
  readonly summary: string
  readonly example: string
  readonly flags: Flags
  run(args: Arguments): Promise<void>
}

const output = { value: 'FILE', short: 'o', help: 'Replace this file, atomically, instead of printing' }

const COMMANDS: Readonly<Record<string, Command>> = {
  transform: {
    operands: '<template> [files...]',
    summary: 'Print the values that a template names, as JSON',
    example: `xmlsift transform '{"titles": ["//item/title"]}' feed.xml`,
    flags: { output },
    run: transformFiles,
  },
  records: {
    operands: '<template> [files...]',
    summary: 'Stream the items of a list template from files of any size',
    example: `xmlsift records '["//product", {"id": "@id"}]' export.xml.gz --format csv -o products.csv`,
    flags: {
      format: { value: 'NAME', help: 'ndjson (the default), json or csv' },
      delimiter: { value: 'CHAR', help: 'For csv: a comma by default; \\t for a tab' },
      'no-header': { help: 'For csv: leave out the names of the columns' },
      'no-escape-formulas': { help: "For csv: put no ' before text that a spreadsheet would run" },
      output,
    },
    run: streamRecords,
  },
  json: {
    operands: '[files...]',
    summary: 'Convert whole documents to JSON',
    example: 'xmlsift json --array item feed.xml',
    flags: {
      array: { value: 'PATH', repeats: true, help: 'Make these elements an array even when there is one' },
      ordered: { help: 'Keep all content in order' },
      output,
    },
    run: json,
  },
  format: {
    operands: '[files...]',
    summary: 'Indent documents',
    example: 'xmlsift format --indent 4 --write pom.xml',
    flags: {
      indent: { value: 'N', help: 'Spaces per level, 2 by default' },
      tabs: { help: 'A tab per level' },
      write: { help: 'Replace each file, atomically' },
      check: { help: 'Name the files that are not formatted, and change none' },
      output,
    },
    run: format,
  },
  check: {
    operands: '[files...]',
    summary: 'Check strict well-formedness, and report file:line:column: message',
    example: 'xmlsift check *.xml',
    flags: {},
    run: check,
  },
  infer: {
    operands: '[file]',
    summary: 'Print a starter template from a sample',
    example: 'xmlsift infer sample.xml -o template.json',
    flags: { output },
    run: infer,
  },
}

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([name]) => name.length))
  return rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}\n`).join('')
}

const NOTES = `A template is inline JSON, a .json file, or the default export of a .js or .mjs module.
With no file, or with -, standard input is read. Any input may be gzipped.
`

function overview(): string {
  const commands = table(
    Object.entries(COMMANDS).map(([name, { operands, summary }]) => [`${name} ${operands}`, summary]),
  )
  return `Usage: xmlsift <command> [flags]\n\n${commands}\n${NOTES}\nExample:\n  ${COMMANDS.transform.example}\n\nSee also: xmlsift <command> --help, xmlsift --version\n`
}

function helpFor(name: string, { operands, summary, example, flags }: Command): string {
  const rows = Object.entries({ ...flags, ...READING_FLAGS }).map(
    ([flag, { short, value, help }]): [string, string] => [
      `${short ? `-${short}, ` : ''}--${flag}${value ? ` ${value}` : ''}`,
      help,
    ],
  )
  return `Usage: xmlsift ${name} ${operands}\n\n${summary}.\n\n${table(rows)}\n${NOTES}\nExample:\n  ${example}\n`
}

export async function runCommandLine([name, ...rest]: string[]): Promise<void> {
  if (name === '--version' || name === '-v') return void process.stdout.write(`${PACKAGE_VERSION}\n`)
  if (name === '--help' || name === '-h' || name === 'help') return void process.stdout.write(overview())
  if (name === undefined) throw new UsageError(`give a command\n\n${overview()}`)
  if (!Object.hasOwn(COMMANDS, name)) throw new UsageError(`unknown command ${describe(name)}: see xmlsift --help`)
  const command = COMMANDS[name]
  const args = new Arguments(rest, { ...command.flags, ...READING_FLAGS, help: { short: 'h', help: '' } })
  if (args.has('help')) return void process.stdout.write(helpFor(name, command))
  await command.run(args)
}
