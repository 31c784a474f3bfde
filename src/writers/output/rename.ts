// Renames with retries, because Windows refuses a rename while either name is in use.

import { mkdirSync, readdirSync, renameSync, rmdirSync } from 'node:fs'
import { join } from 'node:path'
import { sleepSync } from '../../sources/spool.js'
import { isWindows } from '../../sources/windows-paths.js'

/** A virus scanner, an indexer or a worker that reads ahead releases the file within these delays. */
const RETRY_DELAYS_MS = [1, 5, 20, 100, 250, 500, 1000]

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? ''

const isInUse = (error: unknown): boolean => isWindows() && ['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error))

export function rename(from: string, to: string): void {
  for (let tries = 0; ; tries++) {
    try {
      return void renameSync(from, to)
    } catch (cause) {
      if (!isInUse(cause)) throw cause
      if (tries === RETRY_DELAYS_MS.length)
        throw new Error(`another program has it open or it is protected (${codeOf(cause)})`, { cause })
      sleepSync(RETRY_DELAYS_MS[tries])
    }
  }
}

type Move = readonly [from: string, to: string]

function renameAllOrNone(moves: readonly Move[]): void {
  let done = 0
  try {
    for (; done < moves.length; done++) rename(...moves[done])
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) rename(to, from)
    throw error
  }
}

const movesOfContent = (from: string, to: string): Move[] =>
  readdirSync(from).map((name) => [join(from, name), join(to, name)])

function swapContent(temp: string, path: string, old: string): void {
  mkdirSync(old)
  try {
    renameAllOrNone([...movesOfContent(path, old), ...movesOfContent(temp, path)])
  } catch (error) {
    if (readdirSync(old).length === 0) rmdirSync(old)
    throw error
  }
}

/** Moves the folder `temp` to `path`, and the previous folder to `old`. After an error, nothing has changed. */
export function swapFolder(temp: string, path: string, old: string): void {
  try {
    renameSync(path, old)
  } catch (error) {
    if (!isInUse(error)) throw error
    // Windows cannot rename a process's working directory, such as the shell's, but its content can be moved.
    return void swapContent(temp, path, old)
  }
  try {
    rename(temp, path)
  } catch (error) {
    rename(old, path)
    throw error
  }
}
