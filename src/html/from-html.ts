import { readSettings, readSignal } from '../options/settings.js'
import type { Limits, Source } from '../options/types.js'
import { readSource } from '../sources/read-source.js'
import { htmlToXml, MAX_PAGE_BYTES } from './convert.js'
import { loadParser } from './parser.js'

export interface HtmlOptions {
  /** The encoding of bytes that have no byte order mark. By default a Content-Type or `<meta>` names it, or it is UTF-8. */
  encoding?: string | undefined
  /** `maxBytes` bounds the unpacked page. The default is 32 MiB. */
  limits?: Pick<Limits, 'maxBytes'> | undefined
  /** Ends the wait for the source, which is then closed. Parsing cannot be interrupted. */
  signal?: AbortSignal | undefined
}

/**
 * Gives well-formed XML of the tree that a browser builds from `html`. It has no namespaces, and what XML cannot hold
 * is left out. It needs the package parse5.
 */
export async function fromHtml(html: Source, options?: HtmlOptions): Promise<string> {
  const { content, charset, settings } = await readSource(html, () => {
    const given = readSettings(options)
    const settings = options?.limits?.maxBytes === undefined ? { ...given, maxBytes: MAX_PAGE_BYTES } : given
    return { settings, signal: readSignal(options) }
  })
  return htmlToXml(content, await loadParser(), settings.encoding ?? charset)
}
