export type FindingCode =
  | 'NO_MATCH'
  | 'NO_RECORDS'
  | 'ABSOLUTE_IN_ITEM'
  | 'MANY_MATCHES'
  | 'NOT_A_NUMBER'
  | 'NOT_A_DATE'
  | 'LOST_DIGITS'
  | 'VALUE_REQUIRED'
  | 'JOINED_TEXT'
  | 'UNKNOWN_ENTITY'
  | 'DUPLICATE_KEY'
  | 'REPEATED_KEY'
  | 'NESTED_RECORDS'
  | 'SKIPPED_FILES'

/** Something about a template that is probably not meant. */
export interface Finding {
  code: FindingCode
  /** As in a `TemplateError`. */
  path: string
  message: string
  /** The whole expression, mended, and known to match the input. */
  suggestion?: string
}
