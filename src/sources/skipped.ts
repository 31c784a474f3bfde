// Opens the files that a folder or zip expansion skipped, so that a job can warn if they hold records.
import { basename, resolve } from 'node:path'
import { isGzip } from '../encodings/detect.js'
import { DiskFile } from './disk-file.js'
import type { ReadBudget, SkippedDocument } from './inputs.js'
import { isZip, type Listing, nameOf } from './listing.js'
import { type FileInPlace, OpenSource } from './source.js'
import { membersOf } from './zip-directory.js'
import { headOfMember, type Member, readMember, streamMember } from './zip-member.js'

/** A nested zip must be held in memory to be searched, so larger ones are ignored. */
const MAX_INNER_ZIP_BYTES = 2 ** 26

interface Document {
  /** The document's path inside the skipped file, or `''` for that file itself. */
  readonly member: string
  readonly isInInnerZip: boolean
  open(): OpenSource
}

/** Whether `head` is gzip, or starts with markup, white space or a byte order mark in UTF-8 or UTF-16. */
const mayBeXml = (head: Uint8Array): boolean =>
  isGzip(head) || /^(\0?[<\s]|\xEF\xBB|\xFF\xFE|\xFE\xFF)/.test(String.fromCharCode(...head))

/** Returns the extension, with any .gz, to put after "*" in a pattern for files like this one. */
const endingOf = (path: string): string => /\.[^.*?{},]+(\.gz)?$/i.exec(basename(path))?.[0] ?? ''

function inMemory(bytes: Uint8Array): FileInPlace {
  return {
    path: '',
    version: { size: bytes.length, mtimeMs: 0, ino: 0 },
    read(start, buffer) {
      const part = bytes.subarray(start, start + buffer.length)
      buffer.set(part)
      return buffer.subarray(0, part.length)
    },
    chunks: (start, end) => [bytes.subarray(start, end)],
  }
}

async function* inMember(zip: FileInPlace, member: Member, budget: ReadBudget): AsyncGenerator<Document> {
  const isInInnerZip = zip.path === ''
  try {
    const head = headOfMember(zip, member)
    if (mayBeXml(head)) {
      yield { member: '', isInInnerZip, open: () => new OpenSource(streamMember(zip, member), { size: member.size }) }
    } else if (isZip(head) && !isInInnerZip && member.size <= MAX_INNER_ZIP_BYTES) {
      const bytes = readMember(zip, member)
      yield* inZip(inMemory(bytes), budget)
      budget.spend(bytes.length)
    }
  } catch {
    // An encrypted or damaged member cannot be looked at, but the others can.
  }
}

async function* inZip(zip: FileInPlace, budget: ReadBudget): AsyncGenerator<Document> {
  for (const member of await membersOf(zip)) {
    if (budget.isSpent) return
    if (/(^|\/)\./.test(member.name)) continue
    for await (const document of inMember(zip, member, budget)) yield { ...document, member: member.name }
  }
}

async function* inFile(entry: string | Member, budget: ReadBudget): AsyncGenerator<Document> {
  let opened: DiskFile | undefined
  try {
    const file = new DiskFile(typeof entry === 'string' ? entry : entry.zip)
    opened = file
    if (typeof entry !== 'string') return yield* inMember(file, entry, budget)
    const [head, { size }] = [file.read(0, new Uint8Array(4)), file.version]
    if (isZip(head)) yield* inZip(file, budget)
    else if (mayBeXml(head))
      yield { member: '', isInInnerZip: false, open: () => new OpenSource(file.chunks(), { size }) }
  } catch {
    // The user did not ask for this file, so failing to read it is not an error.
  } finally {
    opened?.close()
  }
}

export async function* skippedDocuments(listing: Listing, budget: ReadBudget): AsyncGenerator<SkippedDocument> {
  // A file that one path skipped may have been read through another path.
  let readAnyway: Set<string> | undefined
  const isRead = (name: string): boolean => {
    readAnyway ??= new Set(listing.entries.map((entry) => resolve(nameOf(entry))))
    return readAnyway.has(resolve(name))
  }
  for (const { path, files, entries } of listing.skipped) {
    const folder = `${path}/`.replace(/(^|\/)\*\*\/+$/, '$1').replace(/\/+$/, '/')
    const readEndings = [...new Set(entries.map((entry) => endingOf(nameOf(entry))))]
    for (const entry of files) {
      if (budget.isSpent) return
      const file = nameOf(entry)
      for await (const { member, isInInnerZip, open } of inFile(entry, budget)) {
        if (isRead(isInInnerZip ? file : resolve(file, member))) continue
        const inside = member === '' || listing.kind.name.test(basename(member)) ? '' : `/**/*${endingOf(member)}`
        yield { file, folder, endings: isInInnerZip ? [] : [...readEndings, endingOf(file) + inside], open }
      }
    }
  }
}
