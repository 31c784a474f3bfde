/** Returns the place of the character that follows `text`, counted as in error messages. */
export function positionAfter(text: string): [line: number, column: number] {
  const lines = text.split(/\r\n?|\n/)
  return [lines.length, lines[lines.length - 1].replace(/[\uDC00-\uDFFF]/g, '').length + 1]
}
