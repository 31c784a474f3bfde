import { dirname } from 'node:path'
import type { RecordTemplate } from '../../template/compile.js'
import { CsvCells, type CsvSettings } from '../csv.js'
import { attempt } from '../output/target.js'
import type { Content, WholeFolder } from '../output/whole-folder.js'
import type { Table, ValueColumn } from '../tables/schema.js'
import { addNumbered, RowWriter, rowProgram, valueIn } from '../tables/table-rows.js'
import { csvFlagsOf } from '../text.js'
import type { RecordSink, WrittenRows } from '../write.js'
import { type Bin, Bins } from './bins.js'
import { folderNameOf, MANIFEST, manifestOf, pathOfFile } from './data-package.js'

const MOST_FOLDERS = 50_000

/** Infinity as a data package has it. It is an object, so that it is not quoted or guarded as text is. */
const spelled = (value: unknown): unknown =>
  value === Infinity || value === -Infinity ? { toString: () => (value > 0 ? 'INF' : '-INF') } : value

/** Gathers the rows of each table, and of each value that splits them, until they can be written whole. */
export class TableFiles implements RecordSink {
  readonly program: string | undefined
  readonly cells: CsvCells
  readonly #rows: RowWriter
  readonly #bins: Bins
  /** A bin for each table. */
  readonly #folders = new Map<string, Bin[]>()
  #position = 0

  constructor(
    private readonly output: WholeFolder,
    template: RecordTemplate,
    private readonly tables: readonly Table[],
    private readonly splitBy: readonly ValueColumn[],
    private readonly csv: CsvSettings,
  ) {
    this.cells = new CsvCells(csv)
    this.#rows = new RowWriter(tables, {
      delimiter: csv.delimiter,
      keepsPlainText: !csv.quotesStrings,
      cellFor:
        (_, { type }) =>
        (value) =>
          this.cells.cell(type === 'number' ? spelled(value) : value),
    })
    this.#bins = attempt(output.path, () => new Bins(dirname(output.path)))
    if (splitBy.length > 0) return
    this.#binsOf('')
    this.program = rowProgram(template, tables, { delimiter: csv.delimiter, flags: csvFlagsOf(csv) })
  }

  addWritten({ text, written, guarded }: WrittenRows): void {
    const [bin] = this.#binsOf('')
    if (this.tables[0].key[0].type === 'position') addNumbered(bin, text, this.#position + 1, this.csv.delimiter, true)
    else bin.addBytes(text)
    bin.rows += written
    this.#position += written
    this.cells.guarded += guarded
  }

  add(record: unknown, index: number): void {
    let folder = ''
    for (const column of this.splitBy) folder += `${folderNameOf(column.name, String(valueIn(record, column) ?? ''))}/`
    this.#rows.write(record, index, this.#position + 1, this.#binsOf(folder))
    this.#position++
  }

  drain(): void {
    attempt(this.output.path, () => this.#bins.drain())
  }

  write(): Promise<void> {
    // A package needs a file, so with no record there are the headers, as without a split.
    if (this.#position === 0) this.#binsOf('')
    const files = [...this.#folders]
      .flatMap(([folder, bins]) =>
        bins.map((bin, index) => ({ table: this.tables[index], folder, rows: bin.rows, bin })),
      )
      .filter(({ folder, rows }) => folder === '' || rows > 0)
    const contents = files.map((file) => [pathOfFile(file), this.#contentOf(file.table, file.bin)] as const)
    return this.output.write([...contents, [MANIFEST, manifestOf(files, this.csv)]])
  }

  close(): void {
    this.#bins.close()
  }

  #binsOf(folder: string): Bin[] {
    const known = this.#folders.get(folder)
    if (known) return known
    if (this.#folders.size === MOST_FOLDERS)
      throw new Error(`--split-by would make more than ${MOST_FOLDERS} folders: split by something coarser`)
    const bins = this.tables.map(() => this.#bins.create())
    // A copy, since a slice of a record's text would keep its whole batch in memory.
    this.#folders.set(Buffer.from(folder).toString(), bins)
    return bins
  }

  *#contentOf({ columns }: Table, bin: Bin): Content {
    const { hasMark, header, delimiter } = this.csv
    if (hasMark) yield '\uFEFF'
    if (header) yield `${columns.map(({ name }) => this.cells.cell(name, false)).join(delimiter)}\n`
    yield* this.#bins.blocksOf(bin)
  }
}
