// The inputs and options of the public functions, as callers give them.
import type { TemplateError } from '../base/errors.js'

/** XML as text, or as bytes in any supported encoding. */
export type XmlInput = string | Uint8Array | ArrayBuffer

// These three are described by their shape, so that the types of the DOM, Node and other runtimes all fit.
interface WebStream {
  getReader(): { read(): Promise<{ done: boolean; value?: XmlInput | undefined }> }
}

interface BlobLike {
  readonly size: number
  stream(): unknown
}

interface ResponseOrRequest {
  readonly body: unknown
  readonly bodyUsed: boolean
}

/**
 * XML as one value or in chunks: a Node or web stream, any iterable, a `Blob`, a `Response` or a `Request`. It may be
 * gzipped. `null` is allowed so that `request.body` type-checks, but is a `TypeError`.
 */
export type Source =
  XmlInput | AsyncIterable<XmlInput> | Iterable<XmlInput> | WebStream | BlobLike | ResponseOrRequest | null

declare const isFileSource: unique symbol

/** A set of files to read, as returned by `files()` from `xmlsift/files`. */
export interface FileSource {
  readonly [isFileSource]: true
  readonly paths: readonly string[]
}

/** Options for `files()`. */
export interface FilesOptions {
  /** Called when a file fails. Its earlier records are kept, and the next file is read. A promise is awaited. */
  onError?: ((error: Error, file: string) => unknown) | undefined
}

/** A file with random access. `read` returns the bytes from `start` up to, but not including, `end`. */
export type Seekable = Blob | { readonly size: number; read(start: number, end: number): Source | Promise<Source> }

/** Where to insert: as a sibling `before` or `after` a node, or as the `first` or `last` child of an element. */
export type InsertPosition = 'before' | 'after' | 'first' | 'last'

export type Variable = string | number | boolean

/** The namespaces, variables and documents that XPath expressions can use. */
export interface QueryOptions {
  /** `{ prefix: uri }` makes that prefix match by URI; `'ignore'` matches local names everywhere. */
  namespaces?: Readonly<Record<string, string>> | 'ignore' | undefined
  /** The values of XPath variables, which an expression reads as `$name`. */
  variables?: Readonly<Record<string, Variable>> | undefined
  /** Other documents to look values up in, which an expression reads as `doc("name")`. */
  documents?: Readonly<Record<string, XmlInput>> | undefined
}

export interface Limits {
  /** The maximum unpacked size of a whole document, or of one record when streaming. The default is 512 MiB. */
  maxBytes?: number | undefined
  /** The maximum unpacked size of a stream, or of each of several files. By default there is no limit. */
  maxTotalBytes?: number | undefined
  /** The maximum nesting depth of elements. The default is 1024. */
  maxDepth?: number | undefined
  /** The maximum size that declared entities may expand to. The default is 8 MiB, or 100 times the input if larger. */
  maxEntityBytes?: number | undefined
}

/** Options for every function that takes XML. */
export interface ReadOptions extends QueryOptions {
  /** The encoding of bytes that have no byte order mark. By default a Content-Type names it, or it is detected. */
  encoding?: string | undefined
  /** Enforces every well-formedness rule of XML 1.0. */
  strict?: boolean | undefined
  /** Reads broken XML, such as tags that do not match, by fixed rules. Input that was cut off stays an error. */
  recover?: boolean | undefined
  /** `'html'` for HTML's named characters, or a table such as `{ nbsp: '\u00A0' }`, whose values are plain text. */
  entities?: Readonly<Record<string, string>> | 'html' | undefined
  /** The external DTD, as text or bytes. No DTD is ever fetched. `false` skips the DOCTYPE, even a broken one. */
  dtd?: XmlInput | false | undefined
  /** Replaces invalid bytes with U+FFFD instead of throwing an error. */
  replaceInvalid?: boolean | undefined
  /** How to treat text that is only whitespace. The default, `'auto'`, keeps it where it is significant. */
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
  /** Called when `required` or `map` fails for a record, which is then skipped. A promise is awaited. */
  onInvalid?: ((error: TemplateError) => unknown) | undefined
}

/** Options for `toJson`. */
export interface JsonOptions {
  /** Elements that always become arrays. Give a name, or the end of a path such as `'order/line'`. */
  arrays?: readonly string[] | undefined
  /** Returns the ordered form, which keeps all content in document order. */
  ordered?: boolean | undefined
}

/** Options for the layout of XML output. */
export interface LayoutOptions {
  /** The number of spaces per level of indentation. The default is 2. */
  indentSize?: number | undefined
  /** Indents with one tab per level. `printWidth` counts a tab as `indentSize` columns. */
  useTabs?: boolean | undefined
  omit?: readonly ('declaration' | 'doctype' | 'comments' | 'instructions')[] | undefined
  /** The line ending, `'lf'` by default. `'keep'` copies the input's first one, and keeps a byte order mark too. */
  lineEnd?: 'lf' | 'crlf' | 'keep' | undefined
  /** `<a />`, `<a/>`, `<a></a>` or as in the input. The default is `'spaced'`, or `'tight'` when not indenting. */
  emptyTags?: 'spaced' | 'tight' | 'expanded' | 'keep' | undefined
  /** Keeps one blank line wherever the input had any between two nodes that are printed on their own lines. */
  keepBlankLines?: boolean | undefined
  /** Keeps a comment on the line of the node or start tag that it followed there. */
  keepLineComments?: boolean | undefined
  /** The names of the elements to treat as if they had `xml:space="preserve"`. `'*:name'` matches any prefix. */
  preserve?: readonly string[] | undefined
  /** Puts each attribute on its own line if a start tag begins a line and would extend past this column. */
  printWidth?: number | undefined
  /** Removes indentation and adds none, overriding the other layout options. */
  minify?: boolean | undefined
}

/** Options for `toXml`, which adds no whitespace unless a layout option asks for it. */
export interface ToXmlOptions extends Omit<LayoutOptions, 'omit'> {
  /** Starts the output with an XML declaration that names UTF-8. An object can add `standalone` to it. */
  declaration?: boolean | { standalone?: boolean | undefined } | undefined
  /** The text between `<!DOCTYPE ` and `>`, such as `'html'`. */
  doctype?: string | undefined
  /** The names of the elements whose text is written as CDATA. */
  cdata?: readonly string[] | undefined
  /** Writes U+FFFD for a character that XML cannot hold, instead of throwing an error. */
  replaceInvalid?: boolean | undefined
}

export interface ParseOptions extends ReadOptions {
  /** Keeps the source text, so that saving changes only what was edited. */
  lossless?: boolean | undefined
}

/** Options for `toCsv`. */
export interface CsvOptions {
  /** The separator between cells. The default is `','`. */
  delimiter?: string | undefined
  /** `false` omits the header row. An array gives column names to use instead of the template's keys. */
  header?: boolean | readonly string[] | undefined
  /** Puts `'` before text that a spreadsheet would run as a formula. The default is `true`. */
  escapeFormulas?: boolean | undefined
  /** `'strings'` quotes every string, so that empty text (`""`) differs from `null` or `NaN` (an empty cell). */
  quote?: 'needed' | 'strings' | undefined
  /** Starts the output with a byte order mark, which Excel needs to read UTF-8. */
  bom?: boolean | undefined
  /**
   * `'json'` writes a nested list, `keyed` or `tree` as one JSON cell, so that each record is one row. `'columns'`
   * gives each key of a `keyed` of single values its own column, and reads the source twice.
   */
  lists?: 'rows' | 'json' | 'columns' | undefined
}

/** Options for `configure`. */
export interface PoolOptions {
  /** The maximum number of worker threads. `0` keeps all work on the calling thread. */
  threads?: number | undefined
}

export interface SplitOptions extends AsyncOptions {
  /** The target size of each shard. The default is 256 MiB. */
  readonly shardBytes?: number | undefined
}

export interface ShardOptions extends StreamOptions, CsvOptions {
  /** Yields chunks of text in this format instead of records. Only shard 0 includes the CSV header. */
  readonly format?: 'csv' | 'ndjson' | undefined
}

export interface LoadOptions extends StreamOptions {
  /** The name of the top-level table. The default is the last name in the records' path. */
  readonly name?: string | undefined
  /** The column or columns that form the key of the top-level table. The default is the record's position. */
  readonly key?: string | readonly string[] | undefined
  /** `append` adds rows, `replace` keeps this input only, and `merge` replaces records by their key. */
  readonly mode?: 'append' | 'replace' | 'merge' | undefined
  /** In `merge` mode, names a boolean column. A record in which it is true is deleted, with its child rows. */
  readonly deleteWhen?: string | undefined
  /** `'columns'` gives each key of a `keyed` of single values its own column, and reads the source twice. */
  readonly lists?: 'rows' | 'columns' | undefined
  readonly schema?: string | undefined
  /** Adds the columns that existing tables lack, in the load's transaction. */
  readonly addColumns?: boolean | undefined
}

/** Options for `loadSchema`. */
export interface SchemaOptions {
  /** The schema's files by their paths, as text or bytes. With it, the disk is never read. */
  files?: Readonly<Record<string, XmlInput>> | undefined
}

/** @internal The options of all public functions. Add any new interface here, so that names.ts must list its keys. */
export type AllOptions = ParseOptions &
  JsonOptions &
  LayoutOptions &
  ToXmlOptions &
  FilesOptions &
  PoolOptions &
  SchemaOptions &
  SplitOptions &
  ShardOptions &
  LoadOptions
