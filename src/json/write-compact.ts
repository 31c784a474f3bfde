// Writes the default form of `toJson`, in which each key names child elements.
import { describe } from '../base/errors.js'
import { guardBlank, writableName } from '../base/markup.js'
import { isOwnKey, isPlainObject } from '../base/values.js'
import type { XmlWriter } from '../base/xml-writer.js'
import { type CdataNames, isScalar, isSpace, jsonValue, textOf, writeAttributes, writeCdata } from './write-values.js'

/** Other libraries mark attributes and text with these characters, which no name starts with. */
function checkMark(writer: XmlWriter, key: string): void {
  if (key[0] !== '@' && key[0] !== '#') return
  throw new TypeError(
    `${writer.place()}: ${describe(key)} is not an XML name; attributes go in an object under "$", and text under "_text"`,
  )
}

const isOwnText = (value: unknown): boolean => value === null || isScalar(value)

function hasChildren(element: Record<string, unknown>): boolean {
  return Object.keys(element).some(
    (key) =>
      key !== '$' && key !== '_text' && [jsonValue(element[key])].flat().some((item) => jsonValue(item) !== undefined),
  )
}

/** `element` is the object that has `value` under `_text`, if there is one. */
function writeText(writer: XmlWriter, value: unknown, asCdata: boolean, element?: Record<string, unknown>): void {
  const text = textOf(writer, value ?? '')
  if (asCdata) writeCdata(writer, text)
  else if (isSpace(text) && !(element && hasChildren(element))) writer.markup(guardBlank(text))
  else writer.text(text)
}

function writeElement(writer: XmlWriter, name: string, value: unknown, cdata: CdataNames | undefined): void {
  if (value === undefined) return
  const asCdata = cdata?.has(name) === true
  writer.startElement(name)
  if (isPlainObject(value)) {
    writer.checkDepth()
    writeAttributes(writer, jsonValue(value.$))
    const text = jsonValue(value._text)
    const hasText = isOwnText(text)
    if (hasText && text !== undefined) writeText(writer, text, asCdata, value)
    for (const key in value)
      if (isOwnKey(value, key) && key !== '$' && !(hasText && key === '_text')) writeKey(writer, key, value[key], cdata)
  } else {
    writeText(writer, value, asCdata)
  }
  writer.endElement()
}

function writeKey(writer: XmlWriter, key: string, given: unknown, cdata: CdataNames | undefined): void {
  const value = jsonValue(given)
  if (value === undefined) return
  checkMark(writer, key)
  if (Array.isArray(value)) {
    // The key of a list is checked even if no element comes of it.
    if (value[0] === undefined) writableName(key, () => writer.place())
    for (let at = 0; at < value.length; at++) writeElement(writer, key, jsonValue(value[at]), cdata)
  } else {
    writeElement(writer, key, value, cdata)
  }
}

export function writeCompact(writer: XmlWriter, json: Record<string, unknown>, cdata: CdataNames | undefined): void {
  for (const key of Object.keys(json)) writeKey(writer, key, json[key], cdata)
}
