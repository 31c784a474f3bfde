// Maps the built-in types of XML Schema to the functions that read them.
import type { Conversion } from '../../explore/typing.js'
import { XS_NAMESPACE } from '../schema-files.js'

const TYPES_BY_CONVERSION: Record<Conversion, string> = {
  number: 'float double',
  'xs:integer':
    'integer int short byte unsignedInt unsignedShort unsignedByte nonNegativeInteger positiveInteger nonPositiveInteger negativeInteger',
  // The two long types often hold ids that are too large for a number.
  'xs:decimal': 'decimal long unsignedLong',
  'xs:boolean': 'boolean',
  'xs:date': 'date',
  'xs:dateTime': 'dateTime dateTimeStamp',
}

const TEXT_TYPES = `anyType anySimpleType anyAtomicType error string normalizedString token language Name NCName NMTOKEN
  NMTOKENS ID IDREF IDREFS ENTITY ENTITIES QName NOTATION anyURI hexBinary base64Binary time duration dayTimeDuration
  yearMonthDuration gYear gYearMonth gMonth gMonthDay gDay`

const entriesOf = (types: string, conversion?: string): [string, Conversion | undefined][] =>
  types.split(/\s+/).map((type) => [`{${XS_NAMESPACE}}${type}`, conversion as Conversion | undefined])

/** The value is `undefined` for a type that is read as text. */
export const BUILT_IN_TYPES = new Map([
  ...entriesOf(TEXT_TYPES),
  ...Object.entries(TYPES_BY_CONVERSION).flatMap(([conversion, types]) => entriesOf(types, conversion)),
])

export const ANY_TYPE = `{${XS_NAMESPACE}}anyType`
