// What the path of an output leads to.

import { accessSync, constants, lstatSync, readlinkSync, realpathSync, type Stats } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { tryWrite } from '../../sources/spool.js'
import { isWindows } from '../../sources/windows-paths.js'
import { deviceAt } from './devices.js'

/** A file behind any links, which need not exist yet. A device of Windows has no `stats` either. */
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
    // On Windows the file may have been named in another letter case, or by its short name. It is to keep its own.
    if (!stats?.isSymbolicLink()) return { path: stats && isWindows() ? realpathSync.native(path) : path, stats }
    const link = readlinkSync(path)
    // The link stays as it is, since a ".." behind another link is the system's to resolve.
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
    // Renaming over a file needs no leave to write it, and root has leave for any.
    if ((target.stats.mode & 0o222) === 0) throw new Error('the file is read-only')
    accessSync(target.path, constants.W_OK)
    return target
  })
}
