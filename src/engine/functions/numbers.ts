/** XPath writes no exponent. */
export function formatNumber(value: number): string {
  const parts = /^(-?)(\d)\.?(\d*)e(.+)/.exec(String(value))
  if (!parts) return String(value)
  const [, sign, first, rest] = parts
  const exponent = Number(parts[4])
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'))
}

/** Whether the nearest double differs from `decimal` in a digit that it has. */
export function losesDigits(decimal: string): boolean {
  const significant = (text: string): string => text.replace(/e.*|\./gi, '').replace(/^0+|0+$/g, '')
  const [digits, value] = [significant(decimal), Number(decimal)]
  if (Number.isNaN(value) || digits === '' || digits === significant(String(value))) return false
  return digits.length > 100 || digits !== significant(value.toPrecision(digits.length))
}
