// Presents HTML files as XML inputs. Each page is converted by the thread that reads it.
import { TemplateError, XmlError } from '../base/errors.js'
import { LocatedError } from '../base/located-error.js'
import { invalidBytes } from '../encodings/chunk.js'
import { FileList, type FileListData } from '../sources/file-list.js'
import { Files } from '../sources/files.js'
import type { Documents, Progress, SharedFiles } from '../sources/inputs.js'
import { type FileKind, type Listing, list, nameOf } from '../sources/listing.js'
import { chunksOf, readSource } from '../sources/read-source.js'
import { OpenSource } from '../sources/source.js'
import { htmlToXml, MAX_PAGE_BYTES, type OnInvalidBytes } from './convert.js'
import { loadParser } from './parser.js'

const HTML_FILES: FileKind = { name: /^[^.].*\.html?(\.gz)?$/is, description: '*.html or *.htm' }
/** Any text parses as HTML, so only a skipped file with the name of a page, or of a zip, can cause a warning. */
const PAGE_NAME = /\.([xs]?html?|php|aspx?|jsp|zip)([.?@][^/]*)?$/i
/** A byte of HTML is about as much work as this many bytes of XML. */
const WORK_PER_BYTE = 32

export interface HtmlSettings {
  readonly encoding: string | undefined
  readonly maxBytes: number | undefined
  readonly maxTotalBytes: number | undefined
  /** What bytes that are not valid in the page's encoding cause. Unless it is an error, they become U+FFFD. */
  readonly invalidBytes: 'nothing' | 'warning' | 'error'
}

export interface HtmlListData extends FileListData {
  readonly html: HtmlSettings
}

function converted(page: OpenSource, settings: HtmlSettings, onInvalid?: OnInvalidBytes): OpenSource {
  async function* xml(): AsyncGenerator<Uint8Array> {
    const limits = { maxBytes: settings.maxBytes ?? MAX_PAGE_BYTES, maxTotalBytes: settings.maxTotalBytes }
    const { content } = await readSource(chunksOf(page), () => ({ settings: limits }))
    yield Buffer.from(htmlToXml(content, await loadParser(), settings.encoding, onInvalid))
  }
  return new OpenSource(xml(), { size: page.size, onClose: () => void page.close().catch(() => {}) })
}

function invalidBytesError(encoding: string, line: number, column: number): LocatedError {
  const { cause, hint } = invalidBytes(encoding)
  return new LocatedError(`${cause}; ${hint}`, line, column)
}

const failOnInvalid: OnInvalidBytes = (...place) => {
  throw invalidBytesError(...place)
}

/** Opens pages on any thread. One with invalid bytes fails, which leaves it to the calling thread to report. */
export function htmlDocuments(list: HtmlListData): Documents & { readonly list: HtmlListData } {
  const [files, onInvalid] = [new FileList(list), list.html.invalidBytes === 'nothing' ? undefined : failOnInvalid]
  return { list, names: files.names, open: (index) => converted(files.open(index), list.html, onInvalid) }
}

/** The engine's lines and columns are those of the converted XML, which the user never sees. */
function withoutPlace(error: unknown): unknown {
  if (error instanceof TemplateError) error.message = error.message.replace(/> on line \d+/, '>')
  if (!(error instanceof XmlError)) return error
  return new Error(error.message.replace(` at line ${error.line}, column ${error.column}`, ''), { cause: error })
}

function sharedAsXml(shared: SharedFiles, html: HtmlSettings): SharedFiles {
  return {
    workFrom: (index) => shared.workFrom(index) * WORK_PER_BYTE,
    pick: (indexes) => htmlDocuments({ ...(shared.pick(indexes).list as FileListData), html }),
    async *skipped(budget) {
      for await (const document of shared.skipped(budget))
        yield { ...document, open: () => converted(document.open(), html) }
    },
  }
}

export class HtmlFiles extends Files {
  onWarning: ((warning: Error, name: string) => void) | undefined
  /** The pages that have had a warning, which a second pass must not repeat. */
  readonly #warned = new Set<number>()

  constructor(
    listing: Listing,
    private readonly html: HtmlSettings,
    onError: Files['onError'],
    progress?: Progress,
  ) {
    super(listing, onError, progress)
    this.shared = sharedAsXml(this.shared, html)
  }

  override open(index: number): OpenSource {
    const warn: OnInvalidBytes = (...place) => {
      if (!this.#warned.has(index)) this.onWarning?.(invalidBytesError(...place), this.names[index])
      this.#warned.add(index)
    }
    const onInvalid = { nothing: undefined, warning: warn, error: failOnInvalid }[this.html.invalidBytes]
    return converted(super.open(index), this.html, onInvalid)
  }

  override fail(error: unknown, name: string): unknown {
    return super.fail(withoutPlace(error), name)
  }
}

/** Lists the pages of `paths`. It loads parse5 first, so that its absence is one error, and not one for each page. */
export async function listPages(paths: readonly string[]): Promise<Listing> {
  await loadParser()
  const listing = await list(paths, true, HTML_FILES)
  const skipped = listing.skipped.map((each) => ({
    ...each,
    files: each.files.filter((file) => PAGE_NAME.test(nameOf(file))),
  }))
  return { ...listing, skipped }
}
