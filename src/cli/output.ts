import { once } from 'node:events'
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { makeWayForOutput } from './progress.js'

/** Writing failed, which ends the run whatever file was being read. */
export class OutputError extends Error {}

export interface Output {
  write(data: string | Uint8Array): Promise<void> | void
  /** Keeps what has been written so far. */
  keep(): void
  /** Takes back what was written since `keep`. Returns false if that cannot be done. */
  undo(): boolean
}

const standardOutput: Output = {
  async write(data) {
    if (data.length === 0) return
    makeWayForOutput()
    if (!process.stdout.write(data)) await once(process.stdout, 'drain')
  },
  keep() {},
  undo: () => false,
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Writes beside its target and renames at the end, so that the target is always whole. */
class FileOutput implements Output {
  readonly #target: string
  /** Absent for a device or a pipe, which is written directly. */
  readonly #draft: string | undefined
  readonly #descriptor: number
  #size = 0
  #kept = 0

  constructor(private readonly path: string) {
    const existing = this.#attempt(() => statSync(path, { throwIfNoEntry: false }))
    const isReplaceable = !existing || existing.isFile()
    // The file behind a link is replaced, not the link.
    this.#target = existing && isReplaceable ? realpathSync(path) : path
    this.#draft = isReplaceable
      ? join(
          dirname(this.#target),
          `.${basename(this.#target).slice(0, 50)}.${process.pid}${Math.random().toString(36).slice(1)}.tmp`,
        )
      : undefined
    this.#descriptor = this.#attempt(() => openSync(this.#draft ?? path, this.#draft ? 'wx' : 'w'))
    if (existing && this.#draft) fchmodSync(this.#descriptor, existing.mode)
    for (const signal of SIGNALS) process.once(signal, this.#interrupt)
  }

  readonly #interrupt = (signal: NodeJS.Signals): void => {
    this.close(false)
    process.kill(process.pid, signal)
  }

  write(data: string | Uint8Array): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data
    for (let done = 0; done < bytes.length; ) {
      const position = this.#draft ? this.#size + done : null
      done += this.#attempt(() => writeSync(this.#descriptor, bytes, done, bytes.length - done, position))
    }
    this.#size += bytes.length
  }

  keep(): void {
    this.#kept = this.#size
  }

  undo(): boolean {
    if (!this.#draft) return false
    ftruncateSync(this.#descriptor, this.#kept)
    this.#size = this.#kept
    return true
  }

  close(replace: boolean): void {
    for (const signal of SIGNALS) process.off(signal, this.#interrupt)
    const draft = this.#draft
    try {
      if (draft && replace) this.#attempt(() => fsyncSync(this.#descriptor))
      closeSync(this.#descriptor)
      if (draft && replace) this.#attempt(() => renameSync(draft, this.#target))
    } finally {
      if (draft) rmSync(draft, { force: true })
    }
  }

  #attempt<T>(action: () => T): T {
    try {
      return action()
    } catch (error) {
      throw new OutputError(`cannot write ${this.path}: ${(error as Error).message.split(',')[0]}`)
    }
  }
}

/** `produce` returns whether there is anything worth replacing the file with. */
export async function writeTo(path: string | undefined, produce: (output: Output) => Promise<boolean>): Promise<void> {
  if (path === undefined || path === '-') return void (await produce(standardOutput))
  const output = new FileOutput(path)
  let replace = false
  try {
    replace = await produce(output)
  } finally {
    output.close(replace)
  }
}
