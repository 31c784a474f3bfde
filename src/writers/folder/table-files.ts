import { dirname } from 'node:path'
import { describe } from '../../base/errors.js'
import { tryWrite } from '../../sources/spool.js'
import type { RecordTemplate } from '../../template/compile.js'
import { CsvCells, type CsvSettings, csvFlagsOf } from '../csv.js'
import type { AtomicFolder, Content } from '../output/atomic-folder.js'
import { valueIn } from '../rows.js'
import type { Column, Table, ValueColumn } from '../tables/schema.js'
import { RowWriter } from '../tables/table-rows.js'
import type { TableWriter, WrittenRows } from '../write.js'
import { type Bucket, Buckets } from './buckets.js'
import { MANIFEST, manifestOf, SCRIPT } from './data-package.js'
import { type FileSystem, fileNameOf, folderNameOf, placeFolders } from './names.js'
import { findRepeatedKey } from './repeated-key.js'
import { type SqlTarget, typedTables } from './sql/typed-tables.js'

const MAX_FOLDERS = 50_000

/** Spells infinity as a data package does. The result is an object, so that it is not quoted or escaped like text. */
const withInfinityAsText = (value: unknown): unknown =>
  value === Infinity || value === -Infinity ? { toString: () => (value > 0 ? 'INF' : '-INF') } : value

/** Buffers the rows of each table and partition, and then writes them as a folder of CSV files. */
export class TableFiles implements TableWriter {
  readonly program: string | undefined
  readonly cells: CsvCells
  readonly #rows: RowWriter
  readonly #buckets: Buckets
  /** Maps each partition's folder to one bucket for each table. */
  readonly #folders = new Map<string, Bucket[]>()

  constructor(
    private readonly output: AtomicFolder,
    template: RecordTemplate,
    private readonly tables: readonly Table[],
    private readonly splitBy: readonly ValueColumn[],
    private readonly csv: CsvSettings,
    private readonly target: SqlTarget | undefined,
  ) {
    this.cells = new CsvCells(csv)
    this.#rows = new RowWriter(template, tables, {
      flags: splitBy.length > 0 ? undefined : csvFlagsOf(csv),
      delimiter: csv.delimiter,
      keepsPlainText: !csv.quotesStrings,
      cellFor: (table, column) => (value) => this.#cell(table, column, value),
    })
    this.#buckets = tryWrite(output.path, () => new Buckets(dirname(output.path)))
    this.program = this.#rows.program
  }

  addWritten(batch: WrittenRows): void {
    this.#rows.addWritten(batch, this.#bucketsOf('')[0])
    this.cells.guarded += batch.guarded
  }

  add(record: unknown, index: number): void {
    let folder = ''
    for (const column of this.splitBy) folder += `${folderNameOf(column.name, String(valueIn(record, column) ?? ''))}/`
    this.#rows.write(record, index, this.#bucketsOf(folder))
  }

  drain(): void {
    tryWrite(this.output.path, () => this.#buckets.drain())
  }

  /** Returns a key that two records share, as the files spell it. Positions never repeat. */
  repeatedKey(): string[] | undefined {
    const [{ key, columns }] = this.tables
    if (key[0].type === 'position') return undefined
    return findRepeatedKey({
      count: this.#rows.position,
      delimiter: this.csv.delimiter,
      key: key.map((column) => columns.indexOf(column)),
      blocks: () => this.#blocksOf(this.tables[0]),
    })
  }

  write(system: FileSystem, declaresKeys: boolean): Promise<void> {
    const { target } = this
    // A data package needs at least one file, so an input with no records gets unpartitioned files of headers.
    if (this.#rows.position === 0) this.#bucketsOf('')
    const folders = placeFolders([...this.#folders.keys()], system)
    const names = this.tables.map(({ name }) => fileNameOf(name, system))
    const files = [...this.#folders.values()]
      .flatMap((buckets, at) =>
        buckets.map((bucket, index) => ({
          table: this.tables[index],
          folder: folders[at],
          path: folders[at] + names[index],
          rows: bucket.rows,
          bucket,
        })),
      )
      .filter(({ folder, rows }) => folder === '' || rows > 0)
    const contents = files.map((file): [string, Content] => [file.path, this.#contentOf(file.table, file.bucket)])
    const sql = target && typedTables(this.tables, files, (table) => this.#blocksOf(table), target)
    if (sql) contents.push([SCRIPT, target.database.script(sql, declaresKeys)])
    return this.output.write([...contents, [MANIFEST, manifestOf(files, this.csv, declaresKeys, sql)]])
  }

  close(): void {
    this.#buckets.close()
  }

  /** The check for U+0000 is complete, because neither the engine nor the fast path of `RowWriter` writes one. */
  #cell(table: Table, column: Column, value: unknown): string {
    const database = this.target?.database
    if (database?.cutsAtNul && typeof value === 'string' && value.includes('\0'))
      throw new Error(
        `${database.name} would cut ${describe(value)} short at U+0000, in the column ${describe(column.name)} of ${describe(table.name)}`,
      )
    return this.cells.cell(column.type === 'number' ? withInfinityAsText(value) : value)
  }

  #bucketsOf(folder: string): Bucket[] {
    const known = this.#folders.get(folder)
    if (known) return known
    if (this.#folders.size === MAX_FOLDERS)
      throw new Error(`splitBy would make more than ${MAX_FOLDERS} folders: split by something coarser`)
    const buckets = this.tables.map(() => this.#buckets.create())
    // The name is copied, because a substring would keep its batch's whole text in memory.
    this.#folders.set(Buffer.from(folder).toString(), buckets)
    return buckets
  }

  *#blocksOf({ index }: Table): Generator<Uint8Array> {
    for (const buckets of this.#folders.values()) yield* this.#buckets.blocksOf(buckets[index])
  }

  *#contentOf({ columns }: Table, bucket: Bucket): Content {
    const { hasMark, header, delimiter } = this.csv
    if (hasMark) yield '\uFEFF'
    if (header) yield `${columns.map(({ name }) => this.cells.cell(name, false)).join(delimiter)}\n`
    yield* this.#buckets.blocksOf(bucket)
  }
}
