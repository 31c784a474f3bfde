// The inputs and options of the public functions, as callers give them.
import type { TemplateError } from '../base/errors.js'

/** XML as text, or as bytes in any supported encoding. */
export type XmlInput = string | Uint8Array | ArrayBuffer

/** XML as a whole, or in chunks: a Node stream, a web stream, any async iterable. It may be gzipped. */
export type Source = XmlInput | AsyncIterable<XmlInput> | Iterable<XmlInput>

declare const isFileSource: unique symbol

/** What `files` of `xmlsift/files` gives. */
export interface FileSource {
  readonly [isFileSource]: true
  readonly paths: readonly string[]
}

/** What `files` takes. */
export interface FilesOptions {
  /** Gets the fault of a file. The records before the fault stay, and the next file is read. A promise is awaited. */
  onError?: ((error: Error, file: string) => unknown) | undefined
}

/** A file that can be read anywhere. `read` gives the bytes from `start` up to, but not including, `end`. */
export type Seekable = Blob | { readonly size: number; read(start: number, end: number): Source | Promise<Source> }

export type Variable = string | number | boolean

/** What an expression's names and variables mean. */
export interface QueryOptions {
  /** `{ prefix: uri }` makes that prefix match by URI; `'ignore'` matches local names everywhere. */
  namespaces?: Readonly<Record<string, string>> | 'ignore' | undefined
  /** Values for `$name`. */
  variables?: Readonly<Record<string, Variable>> | undefined
}

export interface Limits {
  /** Of the input, or of one record of a stream. 512 MiB by default. */
  maxBytes?: number | undefined
  /** Of nested elements. 1024 by default. */
  maxDepth?: number | undefined
  /** What declared entities may expand to. 8 MiB by default, or 100 times the input if that is more. */
  maxEntityBytes?: number | undefined
}

/** Options for every function that takes XML. */
export interface ReadOptions extends QueryOptions {
  /** The encoding of bytes that have no byte order mark. By default it is detected. */
  encoding?: string | undefined
  /** Enforces every well-formedness rule of XML 1.0. */
  strict?: boolean | undefined
  /** Extra named entities, as text. */
  entities?: Readonly<Record<string, string>> | undefined
  /** The external subset, as text or bytes; nothing is ever loaded. `false` skips the DOCTYPE, even a broken one. */
  dtd?: XmlInput | false | undefined
  /** Invalid bytes become U+FFFD instead of an error. */
  replaceInvalid?: boolean | undefined
  /** What becomes of text that is only white space. `'auto'` keeps it where it carries meaning. */
  whitespace?: 'auto' | 'preserve' | 'drop' | undefined
  limits?: Limits | undefined
}

/** Options for the asynchronous functions. */
export interface AsyncOptions extends ReadOptions {
  /** Stops the call, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined
  /** `false` keeps the call on this thread. `true` sends a whole document to a worker, whatever its size. */
  worker?: boolean | undefined
}

/** Options for `records`, `toCsv` and `toNdjson`. */
export interface StreamOptions extends AsyncOptions {
  /** Gets the error of a record whose `required` or `map` failed, which is then skipped. A promise is awaited. */
  onInvalid?: ((error: TemplateError) => unknown) | undefined
}

/** `toJson`'s own options. */
export interface JsonOptions {
  /** Elements of these names, or whose path ends so (`'order/line'`), are always an array. */
  arrays?: readonly string[] | undefined
  /** Gives the form that keeps all content in order. */
  ordered?: boolean | undefined
}

/** How XML is laid out. */
export interface LayoutOptions {
  /** Spaces per level, 2 by default. */
  indentSize?: number | undefined
  /** A tab per level instead, which `printWidth` counts as `indentSize` columns. */
  useTabs?: boolean | undefined
  omit?: readonly ('declaration' | 'doctype' | 'comments' | 'instructions')[] | undefined
  /** `'lf'` by default. `'keep'` goes by the input's first line end, and keeps a byte order mark too. */
  lineEnd?: 'lf' | 'crlf' | 'keep' | undefined
  /** `<a />`, `<a/>`, `<a></a>` or as written. The default is `'spaced'`, or `'tight'` where nothing is indented. */
  emptyTags?: 'spaced' | 'tight' | 'expanded' | 'keep' | undefined
  /** Keeps one blank line where any stood between two nodes that get lines of their own. */
  keepBlankLines?: boolean | undefined
  /** A start tag that begins a line and would pass this column has each attribute on a line of its own. */
  printWidth?: number | undefined
  /** Drops the layout and adds none, whatever the other options say. */
  minify?: boolean | undefined
}

/** `toXml` adds no white space unless it is given one of these. */
export interface ToXmlOptions extends Omit<LayoutOptions, 'omit'> {
  /** Starts with an XML declaration of UTF-8. */
  declaration?: boolean | undefined
  /** What stands between `<!DOCTYPE ` and `>`, such as `'html'`. */
  doctype?: string | undefined
  /** The names of the elements whose text is written as CDATA. */
  cdata?: readonly string[] | undefined
}

export interface ParseOptions extends ReadOptions {
  /** Remembers the source, so that saving changes only what was edited. */
  lossless?: boolean | undefined
}

/** `toCsv`'s own options. */
export interface CsvOptions {
  /** `','` by default. */
  delimiter?: string | undefined
  /** `false` for none, or names to use instead of the template's. */
  header?: boolean | readonly string[] | undefined
  /** Puts `'` before text that a spreadsheet would run. On by default. */
  escapeFormulas?: boolean | undefined
  /** `'strings'` quotes every string, so that `""` is empty text and nothing is `null` or `NaN`. */
  quote?: 'needed' | 'strings' | undefined
  /** Starts with U+FEFF, which Excel needs to read UTF-8. */
  bom?: boolean | undefined
  /**
   * `'json'` makes a nested list, `keyed` or `tree` one cell of JSON, so that each record is one row. `'columns'` makes a
   * `keyed` of single values a column for each key, and reads the source twice.
   */
  lists?: 'rows' | 'json' | 'columns' | undefined
}

/** What `configure` takes. */
export interface PoolOptions {
  /** The most workers to start; `0` keeps every job on the calling thread. */
  threads?: number | undefined
}

export interface SplitOptions extends AsyncOptions {
  /** 256 MiB by default. */
  readonly shardBytes?: number | undefined
}

export interface ShardOptions extends StreamOptions, CsvOptions {
  /** Gives pieces of text rather than items. Only shard 0 has the header. */
  readonly format?: 'csv' | 'ndjson' | undefined
}

export interface LoadOptions extends StreamOptions {
  /** Of the top table. By default it is the last name in the records' path. */
  readonly name?: string | undefined
  /** The top table's key. By default it is the record's position. */
  readonly key?: string | readonly string[] | undefined
  /** `append` adds rows, `replace` keeps this input only, and `merge` replaces records by their key. */
  readonly mode?: 'append' | 'replace' | 'merge' | undefined
  /** For `merge`: a boolean column. A record in which it is true is deleted, with its children. */
  readonly deleteWhen?: string | undefined
  /** `'columns'` makes a `keyed` of single values a column for each key, and reads the source twice. */
  readonly lists?: 'rows' | 'columns' | undefined
  readonly schema?: string | undefined
}

/** @internal The options of every public function. A new interface goes here, so that names.ts has to list its keys. */
export type AllOptions = ParseOptions &
  JsonOptions &
  LayoutOptions &
  ToXmlOptions &
  FilesOptions &
  PoolOptions &
  SplitOptions &
  ShardOptions &
  LoadOptions
