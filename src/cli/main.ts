#!/usr/bin/env node
import { withoutControls } from '../base/printable.js'
import { UsageError } from './arguments.js'
import { runCommandLine } from './command-line.js'
import { isTemplateFault, messageOf, warn } from './report.js'

// The reader of a pipe has all that it wants.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.stderr.write(`xmlsift: ${error.message}\n`)
  process.exit(error.code === 'EPIPE' ? process.exitCode : 1)
})

runCommandLine(process.argv.slice(2)).catch((error: unknown) => {
  warn(`xmlsift: ${messageOf(error).split('\n').map(withoutControls).join('\n')}`)
  process.exitCode = error instanceof UsageError || isTemplateFault(error) ? 2 : 1
})
