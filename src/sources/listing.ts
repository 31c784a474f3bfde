// Expands paths, folders, zips and patterns into a list of documents.
import { type Dirent, readdirSync, type Stats, statSync } from 'node:fs'
import { basename, extname } from 'node:path'
import { DiskFile, headOf } from './disk-file.js'
import { ANY_DEPTH, isPattern, matchesPath, type Step, stepsOf } from './patterns.js'
import { normalizePath, relativeDriveOf } from './windows-paths.js'
import type { Member } from './zip-member.js'

/** A regular file, a zip member, a pipe or device, or an error that is thrown when the entry is opened. */
export type Entry =
  | string
  | Member
  | { readonly name: string; readonly isPipe: true }
  | { readonly name: string; readonly error: unknown }

/** The files that one path skipped, because a folder or zip expands only to its XML files. */
export interface Skipped {
  readonly path: string
  readonly files: readonly (string | Member)[]
  /** The entries that the same path did produce. */
  readonly entries: readonly Entry[]
}

/** The files that a folder or zip stands for. */
export interface FileKind {
  readonly name: RegExp
  readonly description: string
}

export interface Listing {
  readonly kind: FileKind
  readonly entries: readonly Entry[]
  readonly skipped: readonly Skipped[]
}

/** The name of standard input. No file can have it. */
export const STANDARD_INPUT = ''

export const nameOf = (entry: Entry): string => (typeof entry === 'string' ? entry : entry.name)

const XML_FILES: FileKind = { name: /^[^.].*\.xml(\.gz)?$/is, description: '*.xml or *.xml.gz' }
const VISIBLE_NAME = /^[^.]/
/** A zip starts with a member's header, the end record of an empty zip, or a spanning marker. */
const ZIP_START = /^PK(\cC\cD|\cE\cF|\cG\cH)/
/** With more paths than this, files with XML names are not opened just to check whether they are zips. */
const MAX_SNIFFED_PATHS = 1000
/** Node substitutes this for bytes of a file name that are not UTF-8. The file cannot be opened by that name. */
const REPLACEMENT_CHARACTER = '\uFFFD'

export const isZip = (head: Uint8Array): boolean => ZIP_START.test(String.fromCharCode(...head))

const zips = (): typeof import('./zip-directory.js') => require('./zip-directory.js')

/** Returns `undefined` if the path does not exist. */
function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch (error) {
    if (['ENOTDIR', 'EINVAL', 'ENAMETOOLONG'].includes((error as NodeJS.ErrnoException).code as string))
      return undefined
    throw error
  }
}

/** Like `statOf`, for a name from a folder listing, so that a missing file is an error. */
function statOfListed(path: string): Stats {
  if (path.includes(REPLACEMENT_CHARACTER) && !statOf(path)) throw new Error('its name is not UTF-8; rename it')
  return statSync(path)
}

/** A broken link counts as a file, so that opening it reports the error. */
function mayBeFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return true
  }
}

const extensionOf = (path: string): string => extname(path).toLowerCase()
const holdsNo = (kind: FileKind): Error => new Error(`it holds no ${kind.description} file`)

const asFolder = (path: string): string => (path.endsWith('/') || path === relativeDriveOf(path) ? path : `${path}/`)

/** Expands one path. A folder that cannot be read becomes an error entry among the results. */
class Search {
  readonly found: Entry[] = []
  readonly skipped: (string | Member)[] = []
  readonly zipExtensions = new Set<string>()
  /** Files that matched before the last step of the pattern, but are not zips. */
  readonly #nonZips: string[] = []

  constructor(
    private readonly kind: FileKind,
    private readonly trustsNames: boolean,
  ) {}

  /** Matches the remaining `steps` below `path`. With none left, `path` is a result or a folder of results. */
  async visit(path: string, steps: readonly Step[], isListed = false): Promise<void> {
    try {
      const stats = isListed ? statOfListed(path) : statOf(path)
      if (stats?.isDirectory()) await this.walk(asFolder(path), steps.length > 0 ? steps : [ANY_DEPTH, this.kind.name])
      else if (stats?.isFile() && this.#isZip(path)) await this.#searchZip(path, steps)
      else if (stats && steps.length === 0) this.found.push(stats.isFile() ? path : { name: path, isPipe: true })
      else if (stats?.isFile()) this.#nonZips.push(path)
    } catch (error) {
      this.found.push({ name: path, error })
    }
  }

  /** Matches `steps` in `folder`, which ends with "/", or is empty or a bare drive for the working directory. */
  async walk(folder: string, steps: readonly Step[], listed?: Dirent[]): Promise<void> {
    const [step, ...rest] = steps
    if (typeof step === 'string' && step !== ANY_DEPTH) {
      // Literal names are joined before any lookup, because the server in //server/share is not a folder by itself.
      if (typeof rest[0] === 'string' && rest[0] !== ANY_DEPTH && !statOf(folder + step)?.isFile())
        return this.walk(`${folder}${step}/`, rest)
      return this.visit(folder + step, rest)
    }
    const children = listed ?? readdirSync(folder || '.', { withFileTypes: true })
    if (step === ANY_DEPTH) {
      await this.walk(folder, rest.length > 0 ? rest : [this.kind.name], children)
      for (const child of children)
        if (child.isDirectory() && !child.name.startsWith('.')) await this.visit(folder + child.name, steps, true)
      return
    }
    for (const child of children) {
      const path = folder + child.name
      if (!(step as Exclude<Step, string>).test(child.name)) {
        const isFile = child.isFile() || (step === this.kind.name && child.isSymbolicLink() && mayBeFile(path))
        if (step === this.kind.name && isFile && VISIBLE_NAME.test(child.name)) this.skipped.push(path)
        continue
      }
      const isLast = rest.length === 0
      if (isLast && child.isFile() && this.kind.name.test(child.name) && !child.name.includes(REPLACEMENT_CHARACTER))
        this.found.push(path)
      else if (step !== this.kind.name || mayBeFile(path))
        await this.visit(path, rest, isLast || !child.isSymbolicLink())
    }
  }

  /** Reports a non-zip whose extension is that of a matched zip, as it is probably an encrypted or damaged workbook. */
  failInvalidZips(): void {
    for (const name of this.#nonZips) {
      const [extension, isOfficeLock] = [extensionOf(name), basename(name).startsWith('~$')]
      if (extension && this.zipExtensions.has(extension) && !isOfficeLock)
        this.found.push({
          name,
          error: new Error(`unlike other ${extension} files it is no zip; is it encrypted or damaged?`),
        })
    }
  }

  #isZip(path: string): boolean {
    return !(this.trustsNames && this.kind.name.test(basename(path))) && isZip(headOf(path))
  }

  async #searchZip(path: string, steps: readonly Step[]): Promise<void> {
    this.zipExtensions.add(extensionOf(path))
    const [inFolder, before] = [[...steps, ANY_DEPTH, this.kind.name], this.found.length]
    const zip = new DiskFile(path)
    const members = await zips()
      .membersOf(zip)
      .finally(() => zip.close())
    for (const member of members) {
      const names = member.name.split('/')
      const named = { ...member, name: `${path}/${member.name}` }
      if (matchesPath(inFolder, names) || (steps.at(-1) !== ANY_DEPTH && matchesPath(steps, names)))
        this.found.push(named)
      else if (matchesPath([...steps, ANY_DEPTH, VISIBLE_NAME], names)) this.skipped.push(named)
    }
    if (steps.length === 0 && this.found.length === before) throw holdsNo(this.kind)
  }
}

/** Sorts by name and removes duplicates. Two members of a zip with the same name are both kept. */
function sortedByName<T extends Entry>(entries: T[]): T[] {
  if (entries.every((entry) => typeof entry === 'string'))
    return entries.sort().filter((name, at) => name !== entries[at - 1])
  const distinct = new Map(entries.map((entry) => [`${nameOf(entry)}\0${(entry as Member).headerStart}`, entry]))
  return [...distinct.keys()].sort().map((key) => distinct.get(key) as T)
}

async function entriesOf(given: string, kind: FileKind, trustsNames: boolean, skipped: Skipped[]): Promise<Entry[]> {
  const path = normalizePath(given)
  const search = new Search(kind, trustsNames)
  const exists = statOf(path) !== undefined
  if (exists) await search.visit(path, [])
  else for (const { root, steps } of await stepsOf(path)) if (steps.length > 0) await search.walk(root, steps)
  search.failInvalidZips()
  if (search.skipped.length > 0) skipped.push({ path, files: sortedByName(search.skipped), entries: search.found })
  if (search.found.length > 0) return sortedByName(search.found)
  if (exists) throw holdsNo(kind)
  if (isPattern(path)) throw new Error('no file matches this pattern')
  if (search.zipExtensions.size > 0) throw new Error('no such file is in the zip')
  // The missing path is kept, so that opening it produces the operating system's error.
  return [path]
}

/** Lists the documents of `paths`, in order. A path that yields no document becomes an error entry. */
export async function list(paths: readonly string[], dashIsInput = false, kind = XML_FILES): Promise<Listing> {
  const all: Entry[][] = []
  const skipped: Skipped[] = []
  for (const name of paths)
    if (name === '-' && dashIsInput) all.push([{ name: STANDARD_INPUT, isPipe: true }])
    else
      all.push(
        await entriesOf(name, kind, paths.length > MAX_SNIFFED_PATHS, skipped).catch((error) => [{ name, error }]),
      )
  return { kind, entries: all.flat(), skipped }
}
