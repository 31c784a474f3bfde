import { wrongType } from './base/errors.js'
import { textOption } from './options/checks.js'
import { checkOptions } from './options/names.js'
import type { FileSource, FilesOptions } from './options/types.js'
import { Files } from './sources/files.js'
import { type Inputs, LIST_FILES } from './sources/inputs.js'
import { list } from './sources/listing.js'

export type { FileSource, FilesOptions } from './options/types.js'

class CallersFiles extends Files {
  override addFileName(error: unknown, file: string): void {
    if (typeof error !== 'object' || error === null || 'file' in error || !Object.isExtensible(error)) return
    Object.assign(error, { file })
    // The message of a DOMException cannot be set.
    Reflect.set(error, 'message', `${file}: ${(error as Error).message}`)
  }
}

function rethrow(error: unknown): never {
  throw error
}

/**
 * Makes a source of files, folders, glob patterns and zips for `records`, `toCsv`, `toNdjson`, `explain` and `load`.
 * The files are listed again each time the source is used.
 */
export function files(paths: string | readonly string[], options: FilesOptions = {}): FileSource {
  if (typeof paths !== 'string' && !Array.isArray(paths)) throw wrongType('paths', 'a string or an array', paths)
  const all = [paths].flat().map((path) => textOption('each of paths', path))
  if (all.includes('')) throw new RangeError('paths has an empty path')
  checkOptions(options)
  const { onError = rethrow } = options
  if (typeof onError !== 'function') throw wrongType('onError', 'a function', onError)
  const listFiles = async (): Promise<Inputs> => new CallersFiles(await list(all), onError as Files['onError'])
  return Object.freeze({ paths: Object.freeze(all), [LIST_FILES]: listFiles }) as unknown as FileSource
}
