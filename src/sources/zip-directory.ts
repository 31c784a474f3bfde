// Reads the central directory of a zip.
import { isUtf8 } from 'node:buffer'
import type { Entry, ZipFile } from 'yauzl'
import { loadYauzl } from './libraries.node.js'
import type { FileInPlace } from './source.js'
import type { Member } from './zip-member.js'

const BLOCK_SIZE = 2 ** 20
const IS_UTF8 = 0x800
const ENTRY_MARK = Buffer.from('PK\x01\x02')
const END = { mark: 'PK\x05\x06', size: 22, commentSizeAt: 20, maxComment: 0xffff }

/** Returns the size of the zip without trailing bytes, such as block padding or a line break from a download. */
function sizeOfZip(file: FileInPlace): number {
  const { size } = file.version
  const tail = Buffer.alloc(Math.min(size, END.size + END.maxComment))
  file.read(size - tail.length, tail)
  const at = tail.length < END.size ? -1 : tail.lastIndexOf(END.mark, -END.size)
  if (at < 0) return size
  return Math.min(size, size - tail.length + at + END.size + tail.readUInt16LE(at + END.commentSizeAt))
}

interface StoredName {
  readonly text: string
  /** Whether the zip marks the name as UTF-8, and the name is valid UTF-8. */
  readonly isCertain: boolean
}

/**
 * Some Windows programs separate folders with "\". But in Shift_JIS, GBK and Big5 that byte is also the second half of
 * many characters. So after a non-ASCII byte it is a separator only if the zip uses it as one elsewhere, and never
 * where that would hide the member or turn it into a folder.
 */
function pathsOf(names: readonly StoredName[]): string[] {
  const afterAscii = /(?<![^\0-\x7F])\\/g
  const usesBackslashes = names.some(({ text }) => text.search(afterAscii) >= 0)
  return names.map(({ text, isCertain }) => {
    let path = isCertain ? text.replaceAll('\\', '/') : text.replace(afterAscii, '/')
    if (usesBackslashes) path = path.replace(/\\(?=[^./])/g, '/')
    // Empty, "." and ".." segments are dropped, as unzip does. They would otherwise look like hidden folders.
    return path.replace(/(?<=^|\/)\.{0,2}\//g, '')
  })
}

const isFolder = (path: string, size: number): boolean => path.endsWith('/') || (path.endsWith('\\') && size === 0)

/** Lists the members of the zip `file`, each named by its path inside the zip. */
export async function membersOf(file: FileInPlace): Promise<Member[]> {
  const yauzl = await loadYauzl()

  // Reads are buffered, because yauzl makes two for each member, which would cost more than reading the members.
  let [block, blockStart]: [Uint8Array, number] = [new Uint8Array(0), 0]
  function bytesAt(start: number, length: number): Uint8Array {
    if (start < blockStart || start + length > blockStart + block.length)
      [block, blockStart] = [file.read(start, Buffer.allocUnsafe(Math.max(length, BLOCK_SIZE))), start]
    if (start + length > blockStart + block.length) throw new Error('it ends too soon')
    return block.subarray(start - blockStart, start - blockStart + length)
  }
  const reader = new (class extends yauzl.RandomAccessReader {
    override read(to: Buffer, at: number, length: number, start: number, done: (error: Error | null) => void): void {
      const read = async (): Promise<void> => to.set(bytesAt(start, length), at)
      read().then(() => done(null), done)
    }
  })()

  function nameOf({ generalPurposeBitFlag: flags, fileNameRaw: raw, extraFields }: Entry): StoredName {
    // macOS writes UTF-8 names without setting the flag.
    const text = yauzl.getFileNameLowLevel(isUtf8(raw) ? flags | IS_UTF8 : flags, raw, extraFields, true)
    return { text, isCertain: (flags & IS_UTF8) !== 0 && isUtf8(raw) }
  }

  /** Without zip64 the entry count has 16 bits, and some programs let it overflow. This reads on past that count. */
  function fixCount(zip: ZipFile): void {
    if (zip.entriesRead === zip.entryCount && ENTRY_MARK.equals(bytesAt(Number(zip.readEntryCursor), 4)))
      zip.entryCount++
  }

  try {
    const options = { decodeStrings: false, validateEntrySizes: false }
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, sizeOfZip(file), options)
    const members: Omit<Member, 'name'>[] = []
    const names: StoredName[] = []
    fixCount(zip)
    for await (const entry of zip.eachEntry()) {
      fixCount(zip)
      names.push(nameOf(entry))
      members.push({
        zip: file.path,
        headerStart: entry.relativeOffsetOfLocalHeader,
        packedSize: entry.compressedSize,
        size: entry.uncompressedSize,
        checksum: entry.crc32,
        method: entry.compressionMethod,
        isEncrypted: entry.isEncrypted(),
      })
    }
    return pathsOf(names)
      .map((name, at) => ({ name, ...members[at] }))
      .filter(({ name, size }) => !isFolder(name, size))
  } catch (cause) {
    throw new Error(`the zip cannot be read (${(cause as Error).message})`, { cause })
  }
}
