// Compiles a schema in libxml2, and validates with it. This uses libxml2-wasm's C functions and not its classes, which
// share one instance with the whole process, input callbacks included, and take quadratic time for many problems.
import { optionalPackage } from '../base/optional-package.js'
import {
  type ElementPlace,
  ElementTree,
  elementAfter,
  field,
  type Marker,
  markerOf,
  type Pointer,
  placeOf,
} from './element-tree.js'
import { importLibxml2 } from './import-libxml2.node.js'

type Factory = Awaited<ReturnType<typeof importLibxml2>>['default']
type Module = Awaited<ReturnType<Factory>>

// These are xmlParserOption values. The input never has a DOCTYPE, and our engine has applied the caller's limits.
const XML_PARSE_COMPACT = 1 << 16
const XML_PARSE_HUGE = 1 << 19
const XML_PARSE_IGNORE_ENC = 1 << 21
const XML_PARSE_NO_XXE = 1 << 23
const PARSE_OPTIONS = XML_PARSE_COMPACT | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC | XML_PARSE_NO_XXE

const XML_ERR_NO_MEMORY = 2
const XML_ERR_ERROR = 2
const XML_ERR_FATAL = 3
/** These codes are the violations of Namespaces in XML, which our strict mode lets pass. */
const isNamespaceError = (code: number): boolean => code >= 200 && code <= 205

/** The positions, in words, of fields of xmlError and xmlParserCtxt. They are part of libxml2's public ABI. */
const ERROR = { code: 1, message: 2, level: 3, file: 4, line: 5, node: 12 }
const PARSER_NODE = 13

/** Past this size an instance is replaced, because WebAssembly memory never shrinks. */
const MAX_KEPT_MEMORY = 2 ** 28

/**
 * libxml2 saves at most ten million states for the children of one element, a few for each child of a repeated choice.
 * It then reports a valid child as unexpected, so that report is not trusted after this many siblings.
 */
const MAX_TRUSTED_SIBLINGS = 1_000_000

interface Report {
  readonly code: number
  readonly level: number
  readonly message: string
  readonly file: string
  readonly line: number
  readonly node: Pointer
}

export interface Violation extends ElementPlace {
  readonly message: string
}

/** libxml2 could not hold the input. */
export class CapacityError extends Error {}

/** The schema is wrong. `element` is in the document at `url`. */
export class CompileError extends Error {
  constructor(
    message: string,
    readonly url: string,
    readonly element: ElementPlace | undefined,
  ) {
    super(message)
  }
}

export async function loadLibxml2(): Promise<Factory> {
  const advice = 'validating against a schema needs one more package: npm install libxml2-wasm@0.7'
  return (await optionalPackage(importLibxml2(), advice)).default
}

/** Starts a new instance. On Node that needs `import.meta.url` and a computed import, which some bundles lack. */
export async function startLibxml2(): Promise<Module> {
  const factory = await loadLibxml2()
  try {
    return await factory()
  } catch (cause) {
    if (!/^(ERR_INVALID_ARG_VALUE|MODULE_NOT_FOUND)$/.test(Object(cause).code)) throw cause
    throw new Error('libxml2-wasm cannot start in this bundle; mark xmlsift/xsd as external', { cause })
  }
}

/** One schema in a WebAssembly instance of its own, which can reach no file but the schema's. */
export class Libxml2Validator {
  readonly #module: Module
  readonly #errorHandler: Pointer
  readonly #schema: Pointer
  #onReport: (report: Report) => void = () => {}
  #isOutOfMemory = false
  #hasFailed = false

  /** `documents` maps URLs to UTF-8. The first is the main one. */
  constructor(module: Module, documents: ReadonlyMap<string, Uint8Array>) {
    this.#module = module
    module._xmlInitParser()
    this.#errorHandler = module.addFunction((_: Pointer, error: Pointer) => this.#receive(error), 'vii')
    this.#serve(documents)
    const [[url, main]] = documents
    this.#schema = this.#compile(this.#parse(main, url).document)
  }

  get isReusable(): boolean {
    return !this.#hasFailed && this.#module.HEAPU8.length <= MAX_KEPT_MEMORY
  }

  /** Returns the violations in document order. `xml` is well-formed UTF-8 without a DOCTYPE. */
  validate(xml: Uint8Array): Violation[] {
    // Whatever interrupts libxml2 leaves its memory in an unknown state.
    this.#hasFailed = true
    const { document, namespaceErrors } = this.#parse(xml, 'document')
    const reports = [...namespaceErrors, ...this.#check(document)]
    const violations = reports.length > 0 ? this.#locate(reports, document) : []
    this.#module._xmlFreeDoc(document)
    this.#hasFailed = false
    return violations
  }

  #receive(error: Pointer): void {
    const read = (name: keyof typeof ERROR): number => field(this.#module, error, ERROR[name])
    const text = (name: keyof typeof ERROR): string => this.#module.UTF8ToString(read(name))
    const [code, level, line, node] = [read('code'), read('level'), read('line'), read('node')]
    if (code === XML_ERR_NO_MEMORY) this.#isOutOfMemory = true
    else if (level >= XML_ERR_ERROR)
      this.#onReport({ code, level, line, node, message: text('message').trimEnd(), file: text('file') })
  }

  /** Throws if an allocation has failed, since libxml2 then goes on with part of the input. */
  #allocated(pointer: Pointer = 1): Pointer {
    if (pointer === 0 || this.#isOutOfMemory) throw new CapacityError('libxml2 ran out of its 2 GiB of memory')
    return pointer
  }

  #copy(bytes: Uint8Array): Pointer {
    const pointer = this.#allocated(this.#module._malloc(bytes.length))
    this.#module.HEAPU8.set(bytes, pointer)
    return pointer
  }

  /** Registers input callbacks that answer every request from `documents`. */
  #serve(documents: ReadonlyMap<string, Uint8Array>): void {
    const module = this.#module
    const unread: Uint8Array[] = []
    const open = (url: Pointer): number => unread.push(documents.get(module.UTF8ToString(url)) ?? new Uint8Array(0))
    function read(handle: number, buffer: Pointer, size: number): number {
      const part = unread[handle - 1].subarray(0, size)
      unread[handle - 1] = unread[handle - 1].subarray(size)
      module.HEAPU8.set(part, buffer)
      return part.length
    }
    module._xmlRegisterInputCallbacks(
      module.addFunction(() => 1, 'ii'),
      module.addFunction(open, 'ii'),
      module.addFunction(read, 'iiii'),
      module.addFunction(() => 0, 'ii'),
    )
  }

  #parse(xml: Uint8Array, url: string): { document: Pointer; namespaceErrors: Report[] } {
    const module = this.#module
    const parser = this.#allocated(module._xmlNewParserCtxt())
    const marked: [Report, Marker][] = []
    let fatal: Report | undefined
    this.#onReport = (report) => {
      if (report.level === XML_ERR_FATAL) fatal ??= report
      // The element whose tag has the error is not yet in the tree.
      else if (isNamespaceError(report.code))
        marked.push([report, markerOf(module, field(module, parser, PARSER_NODE))])
    }
    module._xmlCtxtSetErrorHandler(parser, this.#errorHandler, 0)
    const [input, name] = [this.#copy(xml), this.#copy(new TextEncoder().encode(`${url}\0`))]
    const document = module._xmlCtxtReadMemory(parser, input, xml.length, name, 0, PARSE_OPTIONS)
    this.#allocated()
    module._free(input)
    module._free(name)
    module._xmlFreeParserCtxt(parser)
    // Our engine has found the input well-formed, so only one of libxml2's own limits is left.
    if (fatal || !document) throw new CapacityError(`libxml2 cannot read it: ${fatal?.message}`)
    const namespaceErrors = marked.map(([report, marker]) => ({
      ...report,
      node: elementAfter(module, marker, document),
    }))
    return { document, namespaceErrors }
  }

  #compile(document: Pointer): Pointer {
    const module = this.#module
    const parser = this.#allocated(module._xmlSchemaNewDocParserCtxt(document))
    let first: CompileError | undefined
    // The element is looked up at once, since libxml2 frees the included documents when it fails.
    this.#onReport = ({ message, file, node }) => {
      first ??= new CompileError(message, file, node ? placeOf(module, node) : undefined)
    }
    module._xmlSchemaSetParserStructuredErrors(parser, this.#errorHandler, 0)
    const schema = module._xmlSchemaParse(parser)
    this.#allocated()
    if (!schema) throw first ?? new CompileError('libxml2 cannot compile it', '', undefined)
    module._xmlSchemaFreeParserCtxt(parser)
    return schema
  }

  #check(document: Pointer): Report[] {
    const module = this.#module
    const context = this.#allocated(module._xmlSchemaNewValidCtxt(this.#schema))
    const reports: Report[] = []
    this.#onReport = (report) => reports.push(report)
    module._xmlSchemaSetValidStructuredErrors(context, this.#errorHandler, 0)
    const status = module._xmlSchemaValidateDoc(context, document)
    this.#allocated()
    module._xmlSchemaFreeValidCtxt(context)
    if (status < 0 || (status > 0 && reports.length === 0))
      throw new Error(`libxml2 could not finish validating: ${reports.at(-1)?.message ?? `status ${status}`}`)
    return reports
  }

  /**
   * A keyref's report has no node, but only the node's line, of 16 bits. So the document is checked again with the
   * digits of each element's ordinal in place of its line.
   */
  #ordinalsByLine(tree: ElementTree, document: Pointer): number[] {
    const base = 2 ** 15
    const ordinals: number[] = []
    for (let unit = 1; unit < tree.size; unit *= base) {
      tree.setLines((ordinal) => 1 + (Math.floor(ordinal / unit) % base))
      const reports = this.#check(document).filter(({ node }) => !node)
      for (const [at, { line }] of reports.entries()) ordinals[at] = (ordinals[at] ?? 0) + Math.max(line - 1, 0) * unit
    }
    return ordinals
  }

  #locate(reports: readonly Report[], document: Pointer): Violation[] {
    const tree = new ElementTree(this.#module, document, new Set(reports.map(({ node }) => node)))
    const byLine = reports.some(({ node }) => !node) ? this.#ordinalsByLine(tree, document) : []
    let taken = 0
    const violations = reports.map(({ message, node }) => {
      const ordinal = node ? tree.ordinalOf(node) : (byLine[taken++] ?? 0)
      const path = tree.pathOf(ordinal)
      if (message.includes(': This element is not expected.') && tree.followsSiblings(ordinal, MAX_TRUSTED_SIBLINGS))
        throw new CapacityError(`libxml2 does not expect ${path}, but after a million siblings it may be wrong`)
      return { message, ordinal, path }
    })
    return violations.sort((left, right) => left.ordinal - right.ordinal)
  }
}
