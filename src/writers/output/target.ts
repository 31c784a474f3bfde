// Resolves an output path to a file, a device or an open descriptor.

import { accessSync, constants, lstatSync, readlinkSync, realpathSync, type Stats } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { tryWrite } from '../../sources/spool.js'
import { isWindows } from '../../sources/windows-paths.js'
import { deviceAt } from './devices.js'

/** A path with its links resolved. `stats` is `undefined` for a new file and for a Windows device. */
export type FileTarget = { readonly path: string; readonly stats: Stats | undefined }

/** A number is an open descriptor. */
export type Target = number | FileTarget

const MAX_LINKS = 40

function descriptorAt(path: string): number | undefined {
  if (path === '/dev/stdout' || path === '/dev/stderr') return path === '/dev/stdout' ? 1 : 2
  const number = new RegExp(`^/(?:dev|proc/${process.pid})/fd/(\\d+)$`).exec(path)?.[1]
  return number === undefined ? undefined : Number(number)
}

function follow(given: string): Target {
  let path = given
  for (let links = 0; links < MAX_LINKS; links++) {
    path = join(realpathSync.native(dirname(path)), basename(path))
    const descriptor = descriptorAt(path)
    if (descriptor !== undefined) return descriptor
    const stats = lstatSync(path, { throwIfNoEntry: false })
    // On Windows the path may differ in letter case or be a short name. The file must keep its real name.
    if (!stats?.isSymbolicLink()) return { path: stats && isWindows() ? realpathSync.native(path) : path, stats }
    const link = readlinkSync(path)
    // The link's text is not normalized, because only the OS can resolve a ".." that follows another link.
    path = isAbsolute(link) ? link : `${join(dirname(path), '/')}${link}`
  }
  throw new Error('too many links')
}

export function findTarget(path: string): Target {
  return tryWrite(path, () => {
    const device = deviceAt(path)
    if (device) return { path: device, stats: undefined }
    const target = follow(path)
    if (typeof target === 'number' || !target.stats?.isFile()) return target
    // The mode is checked explicitly, because a rename ignores the file's permissions and root may write any file.
    if ((target.stats.mode & 0o222) === 0) throw new Error('the file is read-only')
    accessSync(target.path, constants.W_OK)
    return target
  })
}
