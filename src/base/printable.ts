const MAX_LENGTH = 60

/** Truncates text from the input for a message, and escapes characters that a terminal would act on. */
export function printable(text: string, maxLength = MAX_LENGTH): string {
  const characters = [...text.slice(0, 2 * maxLength + 1)]
  const short = characters.length > maxLength ? `${characters.slice(0, maxLength).join('')}...` : text
  return withoutControls(short)
}

/** Escapes control characters and invisible ones, such as a byte order mark. */
export const withoutControls = (text: string): string =>
  text.replace(
    // Unicode properties are spelled out, since V8 would load their tables at import.
    /[^ -~\xA0-\uFFFF]|[\u061C\u200B\u200E\u200F\u2028-\u202E\u2060\u2066-\u2069\uFEFF]/g,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

export const quoted = (text: string, maxLength = MAX_LENGTH): string => `"${printable(text, maxLength)}"`
