import { crc32, deflateRawSync } from 'node:zlib'

/** Little-endian fields, each given as its size in bytes and its value. */
const fields = (...pairs) =>
  Buffer.concat(pairs.map(([size, value]) => Buffer.from(new BigUint64Array([BigInt(value)]).buffer, 0, size)))

/** A zip of `[name, content, overrides]`, where a test can make any member odd. */
export function zipOf(members, { is64 = false } = {}) {
  const [body, directory] = [[], []]
  let offset = 0
  for (const [given, content, { method = 8, flags = 0, checksum = crc32(content), size } = {}] of members) {
    const [name, bytes] = [Buffer.from(given), Buffer.from(content)]
    const data = method === 8 ? deflateRawSync(bytes) : bytes
    const sizes = [size ?? bytes.length, data.length, offset]
    const [plain, packed, start] = is64 ? sizes.map(() => 0xffffffff) : sizes
    const extra = is64 ? fields([2, 1], [2, 24], ...sizes.map((value) => [8, value])) : Buffer.alloc(0)
    const common = fields([2, 45], [2, flags], [2, method], [4, 0], [4, checksum], [4, packed], [4, plain])
    const lengths = fields([2, name.length], [2, extra.length])
    const local = Buffer.concat([fields([4, 0x04034b50]), common, lengths, name, extra, data])
    directory.push(fields([4, 0x02014b50], [2, 45]), common, lengths, fields([6, 0], [4, 0], [4, start]), name, extra)
    body.push(local)
    offset += local.length
  }
  const [count, length] = [members.length, Buffer.concat(directory).length]
  const end64 = fields([4, 0x06064b50], [8, 44], [4, 45], [8, 0], [8, count], [8, count], [8, length], [8, offset])
  const locator = fields([4, 0x07064b50], [4, 0], [8, offset + length], [4, 1])
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, length],
    [4, is64 ? 0xffffffff : offset],
    [2, 0],
  )
  return Buffer.concat([...body, ...directory, ...(is64 ? [end64, locator] : []), end])
}
