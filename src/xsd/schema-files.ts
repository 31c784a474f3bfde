// Finds and reads the files of a schema, on disk or in the `files` option. Nothing is fetched.

import { type Chunk, toChunk } from '../encodings/chunk.js'
import { entriesOption } from '../options/checks.js'
import { isWindows } from '../sources/windows-paths.js'
import { loadFs } from './fs.node.js'

export const XS_NAMESPACE = 'http://www.w3.org/2001/XMLSchema'

export interface SchemaFile {
  /** The path on disk, or the key in the `files` option. */
  readonly name: string
  /** Text, or bytes that are not yet decoded. */
  readonly content: Chunk
}

/** Resolves `.` and `..` without looking at the disk, as in a URL. */
function normalize(path: string): string {
  const slashed = isWindows() ? path.replaceAll('\\', '/') : path
  const [root] = /^\/{0,2}/.exec(slashed) as RegExpExecArray
  const parts: string[] = []
  for (const part of slashed.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop()
    else if (part !== '' && part !== '.') parts.push(part)
  }
  return root + parts.join('/')
}

function withoutEscapes(location: string): string {
  try {
    return decodeURIComponent(location)
  } catch {
    return location
  }
}

/** A location that starts with two slashes names a host, so it counts as a URL. */
const isUrl = (location: string): boolean =>
  /^([a-z][a-z\d+.-]*:|\/\/)/i.test(location) && !(isWindows() && /^[a-z]:\//i.test(location))

/** Returns the path that `location` stands for in the file `from`. Schemas from Windows often have backslashes. */
function pathOf(location: string, from: string): string {
  const [path, folder] = [location.trim().replaceAll('\\', '/'), normalize(from).replace(/[^/]*$/, '')]
  if (isUrl(path)) return folder + path.replace(/[?#].*/s, '').replace(/.*\//s, '')
  return normalize(/^([a-z]:)?\//i.test(path) ? path : folder + path)
}

/** The files of one schema. Each is read once, and is the same object however it is reached. */
export class SchemaFiles {
  readonly #isOnDisk: boolean
  readonly #known = new Map<string, SchemaFile>()

  /** With `files`, the option of that name, the disk is never read. */
  constructor(files?: unknown) {
    this.#isOnDisk = files === undefined
    for (const [name, content] of entriesOption('files', files)) {
      const chunk = toChunk(content, `files[${JSON.stringify(name)}]`)
      this.#known.set(normalize(name), { name, content: typeof chunk === 'string' ? chunk : new Uint8Array(chunk) })
    }
  }

  /** Reads the file that the user named. */
  main(name: string): SchemaFile {
    const file = this.#find(name, true)
    if (file) return file
    const hint = this.#isOnDisk && isUrl(name) ? '; nothing is fetched, so save it as a file' : ''
    throw new Error(`the schema ${name} ${this.#absence}${hint}`)
  }

  /** Reads the file that an include, import or redefine in `from` names by the `schemaLocation` `location`. */
  referenced(location: string, from: SchemaFile): SchemaFile {
    const [path, literal] = [pathOf(withoutEscapes(location), from.name), pathOf(location, from.name)]
    const file = this.#find(path, false) ?? this.#find(literal, false)
    if (file) return file
    const hint = isUrl(location.trim()) ? `; nothing is fetched, so put a copy of ${location} there` : ''
    throw new Error(`${from.name} needs the schema ${path}, which ${this.#absence}${hint}`)
  }

  get #absence(): string {
    return this.#isOnDisk ? 'does not exist' : 'is not in the files option'
  }

  /** Only the user may name a pipe or a device, since reading one may never end. */
  #find(name: string, mayBePipe: boolean): SchemaFile | undefined {
    if (!this.#isOnDisk) return this.#known.get(normalize(name))
    const fs = loadFs()
    if (!fs) throw new Error(`this runtime cannot read the schema ${name} from disk; give it in the files option`)
    try {
      const stats = fs.statSync(name)
      if (stats.isDirectory() || !(stats.isFile() || mayBePipe)) throw new Error('it is not a file')
      const key = stats.isFile() ? fs.realpathSync(name) : name
      if (!this.#known.has(key)) this.#known.set(key, { name, content: fs.readFileSync(name) })
      return this.#known.get(key)
    } catch (cause) {
      if (/^(ENOENT|ENOTDIR)$/.test(Object(cause).code)) return undefined
      throw new Error(`cannot read the schema ${name}: ${(cause as Error).message}`, { cause })
    }
  }
}
