export type { TemplateErrorCode, XmlErrorCode } from './base/errors.js'
export { TemplateError, XmlError } from './base/errors.js'
export type { XmlDocument } from './documents/document.js'
export { parse } from './documents/document.js'
export type { NodeType, XmlNode } from './documents/node.js'
export { explain } from './explore/explain.js'
export type { Finding, FindingCode } from './explore/types.js'
export type { JsonObject, OrderedElement, OrderedNode } from './json/types.js'
export { configure, destroy } from './operations/configure.js'
export { prettyPrint, prettyPrintSync } from './operations/pretty-print.js'
export { records, toCsv, toNdjson } from './operations/streams.js'
export { toJson, toJsonSync } from './operations/to-json.js'
export { toXml } from './operations/to-xml.js'
export { transform, transformSync } from './operations/transform.js'
export type {
  AsyncOptions,
  CsvOptions,
  InsertPosition,
  JsonOptions,
  LayoutOptions,
  Limits,
  ParseOptions,
  PoolOptions,
  QueryOptions,
  ReadOptions,
  Source,
  StreamOptions,
  ToXmlOptions,
  XmlInput,
} from './options/types.js'
export { field, first, keyed, tree } from './template/helpers.js'
export type { Helper, ItemResult, ListTemplate, ObjectTemplate, Result, Template, TreeItem } from './template/types.js'
