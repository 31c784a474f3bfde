// All writes to standard output and standard error go through this module.

import { fstatSync } from 'node:fs'
import type { Chunk } from '../encodings/chunk.js'
import { tryWrite, writeAll } from '../sources/spool.js'

const onDisk: boolean[] = []

/** For a file, Node's stream calls `write` once, and treats a short write (as on a full disk) as a success. */
export function isOnDisk(descriptor: 1 | 2): boolean {
  if (onDisk[descriptor] !== undefined) return onDisk[descriptor]
  try {
    const stats = fstatSync(descriptor)
    onDisk[descriptor] = stats.isFile() || stats.isBlockDevice()
  } catch {
    // Windows refuses this for a handle that can only be written, and Node's stream still works there.
    onDisk[descriptor] = false
  }
  return onDisk[descriptor]
}

/** The caller may reuse the buffer of `data` once the promise has settled. */
export async function writeStdout(data: Chunk): Promise<void> {
  if (isOnDisk(1))
    return tryWrite('standard output', () => writeAll(1, typeof data === 'string' ? Buffer.from(data) : data))
  await new Promise<void>((resolve) => {
    // After an error, the listener in `handleStreamErrors` ends the process.
    process.stdout.write(data, (error) => error || resolve())
    if (process.stdout.writableLength === 0) resolve()
  })
}

/** A lost message does not stop the run, but sets the exit status to 1, unless the reader closed the pipe. */
function onStderrError(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') process.exitCode ||= 1
}

/** Writes to standard error, and never throws. */
export function writeStderr(text: string): void {
  try {
    if (isOnDisk(2)) writeAll(2, Buffer.from(text))
    else process.stderr.write(text)
  } catch (error) {
    onStderrError(error as NodeJS.ErrnoException)
  }
}

export function handleStreamErrors(): void {
  process.stderr.on('error', onStderrError)
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader that closes the pipe early, as `head` does, is not an error.
    if (error.code === 'EPIPE') process.exit()
    writeStderr(`xmlsift: cannot write standard output: ${error.message.split(',')[0]}\n`)
    process.exit(1)
  })
}
