// The options that every function takes, as callers give them.

/** XML as text, or as bytes in any supported encoding. */
export type XmlInput = string | Uint8Array | ArrayBuffer

export type Variable = string | number | boolean

/** What an expression's names and variables mean. */
export interface QueryOptions {
  /** `{ prefix: uri }` makes that prefix match by URI; `'ignore'` matches local names everywhere. */
  namespaces?: Readonly<Record<string, string>> | 'ignore' | undefined
  /** Values for `$name`. */
  variables?: Readonly<Record<string, Variable>> | undefined
}

/** Options for every function that takes XML. */
export interface ReadOptions extends QueryOptions {
  /** The encoding of bytes that have no byte order mark. By default it is detected. */
  encoding?: string | undefined
  /** Enforces every well-formedness rule of XML 1.0. */
  strict?: boolean | undefined
  /** Extra named entities, as text. */
  entities?: Readonly<Record<string, string>> | undefined
  /** What becomes of text that is only white space. `'auto'` keeps it where it carries meaning. */
  whitespace?: 'auto' | 'preserve' | 'drop' | undefined
  limits?:
    | {
        /** Of the input, or of one record of a stream. 512 MiB by default. */
        maxBytes?: number | undefined
        /** Of nested elements. 1024 by default. */
        maxDepth?: number | undefined
        /** What declared entities may expand to. 8 MiB by default, or 100 times the input if that is more. */
        maxEntityBytes?: number | undefined
      }
    | undefined
}

/** Options for the asynchronous functions. */
export interface AsyncOptions extends ReadOptions {
  /** Stops the call, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined
}
