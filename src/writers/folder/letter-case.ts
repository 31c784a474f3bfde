import { existsSync, unlinkSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { tempPath, tryWrite } from '../../sources/spool.js'

/** Whether a folder created at `path` would be on a case-insensitive file system. */
export function foldsCaseAt(path: string): boolean {
  const probe = tempPath(dirname(path))
  return tryWrite(path, () => {
    writeFileSync(probe, '', { flag: 'wx' })
    const folds = existsSync(join(dirname(probe), basename(probe).toUpperCase()))
    unlinkSync(probe)
    return folds
  })
}
