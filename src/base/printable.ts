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
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029\u200B\u2060\uFEFF]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

export const quoted = (text: string, maxLength = MAX_LENGTH): string => `"${printable(text, maxLength)}"`
