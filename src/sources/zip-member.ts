// Reads a member of a zip without unpacking it to disk, and verifies its size and checksum.
import { pipeline } from 'node:stream'
import zlib from 'node:zlib'
import type { FileInPlace } from './source.js'

/** A member of a zip, as its central directory describes it. */
export interface Member {
  readonly name: string
  readonly zip: string
  readonly headerStart: number
  readonly packedSize: number
  readonly size: number
  readonly checksum: number
  readonly method: number
  readonly isEncrypted: boolean
}

const [STORED, DEFLATED] = [0, 8]
const METHODS: Readonly<Record<number, string>> = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 93: 'zstd', 95: 'xz' }
const HEADER = { size: 30, signature: 0x04034b50, nameSizeAt: 26, extraSizeAt: 28 }
const CHUNK_SIZE = 2 ** 18
/** This is enough to inflate the first bytes, since deflate's leading tables take up to about 300 bytes. */
const HEAD_PACKED_SIZE = 512

const damaged = (how: string): Error => new Error(`this member of the zip is damaged (${how})`)

let table: Int32Array | undefined

/** Computes CRC-32 for Node before 20.15, which lacks `zlib.crc32`. */
export function fallbackCrc32(bytes: Uint8Array, before: number): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0)
    return value
  })
  let value = ~before
  for (let at = 0; at < bytes.length; at++) value = table[(value ^ bytes[at]) & 0xff] ^ (value >>> 8)
  return ~value >>> 0
}

const crc32 = zlib.crc32 ?? fallbackCrc32

function dataStart(zip: FileInPlace, { isEncrypted, method, headerStart, packedSize }: Member): number {
  if (isEncrypted) throw new Error('this member of the zip is encrypted; unpack it with its password first')
  if (method !== STORED && method !== DEFLATED)
    throw new Error(`this member of the zip is packed by ${METHODS[method] ?? `method ${method}`}; unpack it first`)
  const header = Buffer.alloc(HEADER.size)
  zip.read(headerStart, header)
  if (header.readUInt32LE(0) !== HEADER.signature) throw damaged('it has no header')
  const start =
    headerStart + HEADER.size + header.readUInt16LE(HEADER.nameSizeAt) + header.readUInt16LE(HEADER.extraSizeAt)
  if (start + packedSize > zip.version.size) throw damaged('it ends too soon')
  return start
}

function check(member: Member, size: number, checksum: number): void {
  if (size !== member.size) throw damaged('its size is wrong')
  if (checksum !== member.checksum) throw damaged('its checksum is wrong')
}

/** Returns the first bytes of a member, which identify its format. */
export function headOfMember(zip: FileInPlace, member: Member): Uint8Array {
  const packed = zip.read(dataStart(zip, member), Buffer.allocUnsafe(Math.min(member.packedSize, HEAD_PACKED_SIZE)))
  const unfinished = { finishFlush: zlib.constants.Z_SYNC_FLUSH }
  return (member.method === DEFLATED ? zlib.inflateRawSync(packed, unfinished) : packed).subarray(0, 4)
}

/** Reads and verifies a small member in one step. */
export function readMember(zip: FileInPlace, member: Member): Uint8Array {
  const { size, packedSize, method } = member
  let bytes = zip.read(dataStart(zip, member), Buffer.allocUnsafe(packedSize))
  try {
    if (method === DEFLATED) bytes = zlib.inflateRawSync(bytes, { chunkSize: size + 64, maxOutputLength: size + 1 })
  } catch (error) {
    throw damaged((error as Error).message)
  }
  check(member, bytes.length, crc32(bytes, 0))
  return bytes
}

async function* inflated(packed: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  function* copies(): Generator<Uint8Array> {
    for (const chunk of packed) yield Buffer.from(chunk)
  }
  try {
    yield* pipeline(copies, zlib.createInflateRaw({ chunkSize: CHUNK_SIZE }), () => {})
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damaged((error as Error).message) : error
  }
}

/** Streams a member of any size. Its checksum is verified at the end. */
export async function* streamMember(zip: FileInPlace, member: Member): AsyncGenerator<Uint8Array> {
  const start = dataStart(zip, member)
  const packed = zip.chunks(start, start + member.packedSize)
  let [size, checksum] = [0, 0]
  for await (const chunk of member.method === DEFLATED ? inflated(packed) : packed) {
    size += chunk.length
    if (size > member.size) break
    checksum = crc32(chunk, checksum)
    yield chunk
  }
  check(member, size, checksum)
}
