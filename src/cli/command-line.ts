import { describe } from '../errors.js'
import { Arguments, UsageError } from './arguments.js'
import type { Command } from './command.js'
import { checkCommand } from './commands/check.js'
import { formatCommand } from './commands/format.js'
import { inferCommand } from './commands/infer.js'
import { jsonCommand } from './commands/json.js'
import { recordsCommand } from './commands/records.js'
import { transformCommand } from './commands/transform.js'
import { READING_FLAGS } from './reading-flags.js'

const COMMANDS: Readonly<Record<string, Command>> = {
  transform: transformCommand,
  records: recordsCommand,
  json: jsonCommand,
  format: formatCommand,
  check: checkCommand,
  infer: inferCommand,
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
