import { once } from 'node:events'
import { FileOutput } from '../writers/output/file.js'
import { findTarget } from '../writers/output/target.js'
import { makeWayForOutput } from './progress.js'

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

/** `produce` returns whether there is anything worth replacing the file with. */
export async function writeTo(path: string | undefined, produce: (output: Output) => Promise<boolean>): Promise<void> {
  const target = path === undefined || path === '-' ? 1 : findTarget(path)
  if (target === 1) return void (await produce(standardOutput))
  const output = new FileOutput(path as string, target)
  try {
    if (await produce(output)) await output.commit()
  } finally {
    output.close()
  }
}
