// Writes a folder atomically: it appears complete, or not at all.
import { chmodSync, closeSync, existsSync, mkdirSync, openSync, readdirSync, rmSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { printable } from '../../base/printable.js'
import { nextTurn, TimeSlice } from '../../base/time-slices.js'
import { tempPath, tryWrite, writeAll } from '../../sources/spool.js'
import { isDevicePath } from './devices.js'
import { bytesOf, withoutInterrupts } from './file.js'
import { rename, swapFolder } from './rename.js'
import { findTarget } from './target.js'

export type Content = Iterable<string | Uint8Array>

/** The producer of a folder. An existing folder is replaced only if this producer wrote every file in it. */
export interface FolderOwner {
  readonly command: string
  ownedFiles(folder: string): (path: string) => boolean
}

/** Files that Finder and Explorer create. On network and USB drives, macOS adds a "._" file beside every file. */
const OS_METADATA_FILE = /^(\.DS_Store|Thumbs\.db|\._.+)$/

function* filesIn(folder: string, prefix = ''): Generator<string> {
  for (const entry of readdirSync(join(folder, prefix), { withFileTypes: true }))
    if (entry.isDirectory()) yield* filesIn(folder, `${prefix}${entry.name}/`)
    else if (!OS_METADATA_FILE.test(entry.name)) yield prefix + entry.name
}

export class AtomicFolder {
  readonly path: string

  constructor(
    private readonly name: string,
    private readonly owner: FolderOwner,
  ) {
    const target = findTarget(name)
    this.path = tryWrite(name, () => {
      if (typeof target === 'number' || target.stats?.isDirectory() === false || isDevicePath(target.path))
        throw new Error('it is not a folder')
      return target.path
    })
    this.#checkReplaceable()
  }

  async write(files: Iterable<readonly [path: string, content: Content]>): Promise<void> {
    const { name } = this
    const temp = tempPath(dirname(this.path))
    await withoutInterrupts(async (isInterrupted) => {
      const slice = new TimeSlice()
      try {
        for (const [path, content] of files) {
          tryWrite(name, () => mkdirSync(dirname(join(temp, path)), { recursive: true }))
          // 'wx' fails if two names are the same file, as on a case-insensitive file system.
          const descriptor = tryWrite(join(name, path), () => openSync(join(temp, path), 'wx'))
          try {
            for (const piece of content) {
              tryWrite(name, () => writeAll(descriptor, bytesOf(piece)))
              if (slice.isOver) await slice.renew()
              if (isInterrupted()) return
            }
          } finally {
            closeSync(descriptor)
          }
        }
        // A signal is delivered only when the event loop runs.
        await nextTurn()
        if (isInterrupted()) return
        this.#checkReplaceable()
        tryWrite(name, () => this.#replaceWith(temp))
      } finally {
        rmSync(temp, { recursive: true, force: true })
      }
    })
  }

  #checkReplaceable(): void {
    if (!existsSync(this.path)) return
    const isOwned = this.owner.ownedFiles(this.path)
    tryWrite(this.name, () => {
      for (const path of filesIn(this.path))
        if (!isOwned(path))
          throw new Error(`it would lose ${printable(path)} which ${this.owner.command} did not write`)
    })
  }

  #replaceWith(temp: string): void {
    if (!existsSync(this.path)) return void rename(temp, this.path)
    const old = tempPath(dirname(this.path))
    chmodSync(temp, statSync(this.path).mode)
    swapFolder(temp, this.path, old)
    rmSync(old, { recursive: true })
  }
}
