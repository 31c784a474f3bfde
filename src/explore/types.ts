export type FindingCode =
  | 'NO_MATCH'
  | 'NO_RECORDS'
  | 'ABSOLUTE_IN_ITEM'
  | 'MANY_MATCHES'
  | 'NOT_A_NUMBER'
  | 'NOT_A_DATE'
  | 'NOT_A_BOOLEAN'
  | 'LOST_DIGITS'
  | 'VALUE_REQUIRED'
  | 'VALUE_INVALID'
  | 'JOINED_TEXT'
  | 'UNKNOWN_ENTITY'
  | 'DUPLICATE_KEY'
  | 'REPEATED_KEY'
  | 'NESTED_RECORDS'
  | 'SKIPPED_FILES'
  | 'REPAIRED'
  | 'UNREAD'

/** A likely mistake in a template, found by running the template on an input. */
export interface Finding {
  code: FindingCode
  /** The place in the template, such as `hotels[].name`, in the format of `TemplateError.path`. */
  path: string
  message: string
  /** The whole expression with the mistake corrected. It is known to match the input. */
  suggestion?: string
}
