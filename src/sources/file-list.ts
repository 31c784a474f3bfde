// All input files are opened through this module.
import { fstatSync, statSync } from 'node:fs'
import { isGzip } from '../encodings/detect.js'
import { changedError, DiskFile } from './disk-file.js'
import { gunzipAtOnce } from './gzip.js'
import type { Documents } from './inputs.js'
import { type Entry, nameOf, STANDARD_INPUT } from './listing.js'
import { OpenSource, type Origin } from './source.js'
import type { Member } from './zip-member.js'

/** Compressed data that expands to at most this size is decompressed in one step. */
const MAX_UNZIP_AT_ONCE = 2 ** 21

let members: typeof import('./zip-member.js') | undefined

/** The data of a `FileList`, in a form that can be sent to a worker. */
export interface FileListData {
  readonly entries: readonly Entry[]
  /** For a job with two passes, each file's size and mtime when it was first opened, at index `2 * place`. */
  readonly versions?: Float64Array | undefined
  /** Each entry's index in the job's whole list, if this is a selection from it. */
  readonly places?: readonly number[]
}

type OnBytes = Origin['onBytes']

function openMember(zip: DiskFile, member: Member, onBytes: OnBytes): OpenSource {
  members ??= require('./zip-member.js') as typeof import('./zip-member.js')
  const { size, packedSize } = member
  const origin = { size, onBytes, onClose: () => zip.close() }
  if (Math.max(size, packedSize) > MAX_UNZIP_AT_ONCE) return new OpenSource(members.streamMember(zip, member), origin)
  return openBytes(members.readMember(zip, member), origin)
}

function openBytes(bytes: Uint8Array, { size = 0, onBytes, onClose }: Origin): OpenSource {
  const unzipped = isGzip(bytes) ? gunzipAtOnce(bytes, MAX_UNZIP_AT_ONCE) : bytes
  // A file that is gzipped twice is passed on unchanged, so that only one layer is ever removed.
  const whole = unzipped && !isGzip(unzipped) ? unzipped : undefined
  return new OpenSource(whole ?? bytes, { size, whole, onBytes, onClose })
}

function openFile(file: DiskFile, onBytes: OnBytes): OpenSource {
  const origin = { size: file.version.size, file, onBytes, onClose: () => file.close() }
  const bytes = file.whole()
  return bytes ? openBytes(bytes, origin) : new OpenSource(file.chunks(), origin)
}

export class FileList implements Documents {
  readonly names: readonly string[]

  constructor(readonly list: FileListData) {
    this.names = list.entries.map(nameOf)
  }

  open(index: number, onBytes?: OnBytes): OpenSource {
    const entry = this.list.entries[index]
    if (typeof entry !== 'string' && !('zip' in entry)) throw 'error' in entry ? entry.error : new Error('it is a pipe')
    const file = new DiskFile(typeof entry === 'string' ? entry : entry.zip)
    try {
      if (typeof entry !== 'string') return openMember(file, entry, onBytes)
      this.#checkVersion(file, this.list.places?.[index] ?? index)
      return openFile(file, onBytes)
    } catch (error) {
      file.close()
      throw error
    }
  }

  #checkVersion({ version: { size, mtimeMs } }: DiskFile, place: number): void {
    const { versions } = this.list
    if (versions?.[2 * place] === 0) versions.set([size, mtimeMs], 2 * place)
    if (versions && (versions[2 * place] !== size || versions[2 * place + 1] !== mtimeMs)) throw changedError()
  }
}

/** Returns the size of an entry in bytes, or 0 if it is unknown. */
export function sizeOf(entry: Entry): number {
  try {
    if (typeof entry === 'string') return statSync(entry).size
    if ('zip' in entry) return entry.size
    return entry.name === STANDARD_INPUT ? fstatSync(0).size : 0
  } catch {
    return 0
  }
}

/** Estimates the sum of `measure` over the entries from `first` on, by measuring at most `samples` of them. */
export function estimate(entries: readonly Entry[], first: number, samples: number, measure = sizeOf): number {
  const step = Math.max(1, (entries.length - first) / samples)
  let sum = 0
  for (let at = first; at < entries.length; at += step) sum += measure(entries[Math.floor(at)])
  return sum * step
}
