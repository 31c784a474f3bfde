// What `tables` and `load` share: their flags, and reading all their files or none.

import { displayName, withInput } from '../sources/files.js'
import { OutputError } from '../writers/output/target.js'
import type { RecordInput } from '../writers/write.js'
import type { Arguments, Flags } from './arguments.js'
import { EACH_FLAG } from './each.js'
import { reportFault } from './report.js'
import { SKIP_FLAG, Skipped, WARNING_FLAGS, type Warnings } from './warnings.js'

export const TABLE_FLAGS: Flags = {
  name: { value: 'NAME', help: "Of the top table; by default the last name in the records' path" },
  key: { value: 'COLUMN', repeats: true, help: "Of the top table; by default the record's position" },
  ...EACH_FLAG,
  ...SKIP_FLAG,
  ...WARNING_FLAGS,
}

/** Stops at the first fault. Returns whether the result may be kept. */
export async function readAll(
  args: Arguments,
  files: readonly string[],
  warnings: Warnings,
  read: (input: RecordInput) => Promise<void>,
): Promise<boolean> {
  const skipped = new Skipped(args)
  for (const file of files) {
    try {
      await withInput(file, ({ source, size, progress }) =>
        read({
          source,
          name: displayName(file),
          expectedBytes: size,
          observer: warnings.review,
          onInvalid: skipped.handlerFor(file),
          onCount(count) {
            progress.records = count
          },
        }),
      )
    } catch (fault) {
      if (fault instanceof OutputError) throw fault
      reportFault(file, fault)
      return false
    }
  }
  const mayBeKept = warnings.judge()
  warnings.print()
  skipped.print()
  return mayBeKept
}
