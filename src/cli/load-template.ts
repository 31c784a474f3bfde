import { readFile } from 'node:fs/promises'
import { pathToFileURL } from 'node:url'
import { describe } from '../base/errors.js'
import { UsageError } from './arguments.js'

/** Windows editors and PowerShell's ">" start a file with a byte order mark, often for UTF-16. */
function decode(bytes: Uint8Array): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8'
  return new TextDecoder(encoding, { fatal: true }).decode(bytes)
}

async function load(argument: string): Promise<unknown> {
  if (/\.json$/i.test(argument)) return JSON.parse(decode(await readFile(argument)))
  if (/\.[cm]?js$/i.test(argument)) {
    const module = await import(pathToFileURL(argument).href)
    if (!('default' in module)) throw new Error('the module has no default export')
    return module.default
  }
  if (/^\s*[{["]/.test(argument)) return JSON.parse(argument)
  throw new Error('expected inline JSON, a .json file, or a .js or .mjs module; for a bare expression, use xmlsift get')
}

export async function loadTemplate(argument: string | undefined): Promise<unknown> {
  if (argument === undefined)
    throw new UsageError('give a template: inline JSON, a .json file, or a .js or .mjs module')
  return load(argument).catch((error) => {
    throw new UsageError(`cannot read the template ${describe(argument)}: ${error?.message ?? error}`)
  })
}
