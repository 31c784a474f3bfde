#!/usr/bin/env node
import { describe } from '../base/errors.js'
import { withoutControls } from '../base/printable.js'
import { Arguments, type Command, type Flags, UsageError } from './arguments.js'
import { READING_FLAGS } from './flags.js'
import { clearProgress, silenceProgress } from './progress.js'
import { isTemplateError, messageOf, ReportedError, warn } from './report.js'
import { handleStreamErrors, writeStdout } from './standard-streams.js'

const inspecting = (): typeof import('./commands/inspecting.js') => require('./commands/inspecting.js')
const checking = (): typeof import('./commands/check.js') => require('./commands/check.js')
const values = (): typeof import('./commands/values.js') => require('./commands/values.js')
const records = (): typeof import('./commands/records.js') => require('./commands/records.js')
const tables = (): typeof import('./commands/tables.js') => require('./commands/tables.js')
const extracting = (): typeof import('./commands/extract.js') => require('./commands/extract.js')
const loading = (): typeof import('./commands/load.js') => require('./commands/load.js')
const rewriting = (): typeof import('./commands/rewriting.js') => require('./commands/rewriting.js')
const editing = (): typeof import('./commands/editing.js') => require('./commands/editing.js')
const fromJson = (): typeof import('./commands/xml.js') => require('./commands/xml.js')

/** Commands are loaded lazily, so that each one starts with only its own code. */
const COMMANDS: Readonly<Record<string, () => Command>> = {
  paths: () => inspecting().pathsCommand,
  infer: () => inspecting().inferCommand,
  get: () => values().getCommand,
  transform: () => values().transformCommand,
  records: () => records().recordsCommand,
  tables: () => tables().tablesCommand,
  load: () => loading().loadCommand,
  extract: () => extracting().extractCommand,
  json: () => values().jsonCommand,
  xml: () => fromJson().xmlCommand,
  format: () => rewriting().formatCommand,
  set: () => editing().setCommand,
  insert: () => editing().insertCommand,
  remove: () => editing().removeCommand,
  check: () => checking().checkCommand,
}

const flagsOf = ({ flags, readsJson }: Command): Flags => ({
  ...flags,
  quiet: { help: 'Show no warnings and no progress' },
  ...(readsJson ? {} : READING_FLAGS),
})

const WIDTH = 80

/** Formats two columns of help text, and wraps the second. */
function table(pairs: [string, string][]): string {
  const indent = 4 + Math.max(...pairs.map(([name]) => name.length))
  const lines = new RegExp(`\\S.{0,${WIDTH - indent - 1}}(?= |$)`, 'g')
  return pairs
    .map(([name, text]) => `${`  ${name}`.padEnd(indent)}${text.match(lines)?.join(`\n${' '.repeat(indent)}`)}\n`)
    .join('')
}

const NOTES = `A template is inline JSON, a .json file, or the default export of a module.
A file may be gzipped, or be a folder, a zip or a pattern such as '**/pom.xml'.
With no file, or with -, standard input is read.
`

const JSON_NOTES = `A file may be gzipped, or be a pattern such as '**/*.json'.
With no file, or with -, standard input is read.
`

function overview(): string {
  const commands = table(Object.entries(COMMANDS).map(([name, command]) => [name, command().summary]))
  return `Usage: xmlsift <command> [flags]\n\n${commands}\n${NOTES}\nExample:\n  ${COMMANDS.transform().example}\n\nSee also: xmlsift help <command>, xmlsift --version\n`
}

function helpFor(name: string, command: Command): string {
  const { operands, summary, example, readsJson } = command
  const lines = Object.entries(flagsOf(command)).map(([flag, { short, value, help }]): [string, string] => [
    `${short ? `-${short}, ` : ''}--${flag}${value ? ` ${value}` : ''}`,
    help,
  ])
  return `Usage: xmlsift ${name} ${operands}\n\n${summary}.\n\n${table(lines)}\n${readsJson ? JSON_NOTES : NOTES}\nExample:\n  ${example}\n`
}

function commandNamed(name: string): Command {
  if (!Object.hasOwn(COMMANDS, name)) throw new UsageError(`unknown command ${describe(name)}: see xmlsift --help`)
  return COMMANDS[name]()
}

function readArguments(name: string, words: string[]): Arguments {
  const flags = { ...flagsOf(commandNamed(name)), help: { short: 'h', help: '' } }
  return new Arguments(words, flags, (unknown) => {
    const has = (command: Command): boolean =>
      Object.entries(command.flags).some(([flag, { short }]) => unknown === `--${flag}` || unknown === `-${short}`)
    const owners = Object.keys(COMMANDS).filter((other) => has(COMMANDS[other]()))
    return `${name} has no flag ${unknown}; ${owners.length > 0 ? `it goes with ${owners.join(', ')}` : `see xmlsift help ${name}`}`
  })
}

async function runCommandLine([name, ...rest]: string[]): Promise<void> {
  if (name === '--version' || name === '-v') return writeStdout(`${PACKAGE_VERSION}\n`)
  if (name === 'help' && rest.length > 0) return writeStdout(helpFor(rest[0], commandNamed(rest[0])))
  if (name === '--help' || name === '-h' || name === 'help') return writeStdout(overview())
  if (name === undefined) throw new UsageError(`give a command\n\n${overview()}`)
  const args = readArguments(name, rest)
  if (args.has('help')) return writeStdout(helpFor(name, commandNamed(name)))
  if (args.has('quiet')) silenceProgress()
  await commandNamed(name).run(args)
}

handleStreamErrors()
runCommandLine(process.argv.slice(2))
  .finally(clearProgress)
  .catch((error: unknown) => {
    if (!(error instanceof ReportedError))
      warn(`xmlsift: ${messageOf(error).split('\n').map(withoutControls).join('\n')}`)
    process.exitCode = error instanceof UsageError || isTemplateError(error) ? 2 : 1
  })
