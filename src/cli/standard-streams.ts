// All writing to standard output and standard error.

import { fstatSync } from 'node:fs'
import type { Chunk } from '../encodings/chunk.js'
import { attempt, writeAll } from '../sources/spool.js'

const onDisk: boolean[] = []

/** There Node's stream makes one `write` call, and takes a short one, as on a full disk, for a success. */
function isOnDisk(descriptor: 1 | 2): boolean {
  if (onDisk[descriptor] === undefined) {
    const stats = fstatSync(descriptor)
    onDisk[descriptor] = stats.isFile() || stats.isBlockDevice()
  }
  return onDisk[descriptor]
}

/** Once it has settled, the caller may use its bytes again. */
export async function writeStdout(data: Chunk): Promise<void> {
  if (isOnDisk(1))
    return attempt('standard output', () => writeAll(1, typeof data === 'string' ? Buffer.from(data) : data))
  await new Promise<void>((resolve) => {
    // After an error, the listener below ends the process.
    process.stdout.write(data, (error) => error || resolve())
    if (process.stdout.writableLength === 0) resolve()
  })
}

/** The work goes on. Unless the reader has left, a message was lost that somebody wanted, so the status says so. */
function onStderrError(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') process.exitCode ||= 1
}

/** It never throws. */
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
    // The reader of a pipe has all that it wants.
    if (error.code === 'EPIPE') process.exit()
    writeStderr(`xmlsift: cannot write standard output: ${error.message.split(',')[0]}\n`)
    process.exit(1)
  })
}
