// Implements --warn-unread, by a pass over the files before the one that writes.
import { unreadFinding, unreadPaths } from '../explore/unread.js'
import type { RecordJob } from '../reading/stream/records.js'
import { forEarlierPass } from '../sources/inputs.js'
import { describeError } from './report.js'
import type { Warning } from './warnings.js'

/** The files must be repeatable. Their errors stop nothing here, since the job itself may never meet them. */
export async function unreadWarnings(job: RecordJob): Promise<Warning[]> {
  let firstError: string | undefined
  function fail(error: unknown, file: string): void {
    firstError ??= describeError(file, error)
  }
  const paths = await unreadPaths({ ...job, inputs: forEarlierPass(job.inputs, fail) })
  const warnings: Warning[] = paths.length > 0 ? [unreadFinding(paths)] : []
  if (firstError) warnings.push({ path: '', message: `--warn-unread could not check all of ${firstError}` })
  return warnings
}
