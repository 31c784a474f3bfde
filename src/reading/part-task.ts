// Runs a part of a job on a worker, which opens and reads the files itself.

import type { HtmlListData } from '../html/files.js'
import type { Task, TaskResult } from '../pool/messages.js'
import { claim, isDropped } from '../pool/work-queue.js'
import { DiskFile } from '../sources/disk-file.js'
import { FileList, type FileListData } from '../sources/file-list.js'
import type { Documents } from '../sources/inputs.js'
import type { DocumentHandler } from './document-handler.js'
import { type GroupTask, readGroup } from './files/read-group.js'
import { type PieceResult, type PieceTask, readPiece } from './parallel/piece.js'

/** The key is the `handler` of a `HandlerSpec`. */
export type HandlerFactories = Readonly<Record<string, (spec: never) => DocumentHandler>>

const loadHtmlFiles = (): typeof import('../html/files.js') => require('../html/files.js')

const documentsOf = (list: FileListData | HtmlListData): Documents =>
  'html' in list ? loadHtmlFiles().htmlDocuments(list) : new FileList(list)

async function runPiece(
  { job, guess, content }: PieceTask,
  isUnwanted: () => boolean,
): Promise<PieceResult | undefined> {
  if (!('path' in content)) return readPiece(job, guess, [content], isUnwanted)
  const file = DiskFile.reopen(content.path, content.version)
  return readPiece(job, guess, file.chunks(content.start, content.end), isUnwanted).finally(() => file.close())
}

/** The answer has no `result` if another thread claimed the part, or if the calling thread has to run it after all. */
export async function runPart(given: Task, handlers: HandlerFactories): Promise<TaskResult> {
  const [task, claimFlag] = [given as PieceTask | GroupTask, given.claimFlag as Int32Array]
  const isUnwanted = (): boolean => isDropped(claimFlag)
  try {
    if (!claim(claimFlag)) return {}
    if (task.kind === 'piece') return { result: await runPiece(task, isUnwanted) }
    const handler = handlers[task.spec.handler](task.spec as never)
    return { result: await readGroup(documentsOf(task.list as FileListData | HtmlListData), handler, task, isUnwanted) }
  } catch {
    return {}
  }
}
