import { existsSync, unlinkSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { tempPath, tryWrite } from '../../sources/spool.js'

/** Whether names that differ only in letter case are one file, in a folder that is to be at `path`. */
export function foldsCaseAt(path: string): boolean {
  const probe = tempPath(dirname(path))
  return tryWrite(path, () => {
    writeFileSync(probe, '', { flag: 'wx' })
    const folds = existsSync(join(dirname(probe), basename(probe).toUpperCase()))
    unlinkSync(probe)
    return folds
  })
}
