// A part of a job, as a worker does it. It opens and reads its own files.

import type { Order, Outcome } from '../pool/messages.js'
import { claim, isDropped } from '../pool/work-queue.js'
import { DiskFile } from '../sources/disk-file.js'
import { FileList, type FileListData } from '../sources/file-list.js'
import type { Errand } from './document-handler.js'
import { type GroupOrder, readGroup } from './files/read-group.js'
import { type PieceOrder, type PieceResult, readPiece } from './parallel/piece.js'

/** By the name in their plans. */
export type Errands = Readonly<Record<string, (plan: never) => Errand>>

async function doPiece(
  { job, guess, content }: PieceOrder,
  isUnwanted: () => boolean,
): Promise<PieceResult | undefined> {
  if (!('path' in content)) return readPiece(job, guess, [content], isUnwanted)
  const file = DiskFile.reopen(content.path, content.version)
  return readPiece(job, guess, file.chunks(content.start, content.end), isUnwanted).finally(() => file.close())
}

/** It has no `result` if another thread has claimed the part, or if the calling thread has to do it after all. */
export async function doPart(given: Order, errands: Errands): Promise<Outcome> {
  const [order, cell] = [given as PieceOrder | GroupOrder, given.cell as Int32Array]
  const isUnwanted = (): boolean => isDropped(cell)
  try {
    if (!claim(cell)) return {}
    if (order.task === 'piece') return { result: await doPiece(order, isUnwanted) }
    const errand = errands[order.plan.errand](order.plan as never)
    return { result: await readGroup(new FileList(order.list as FileListData), errand, order, isUnwanted) }
  } catch {
    return {}
  }
}
