/** XPath writes no exponent. */
export function formatNumber(value: number): string {
  const parts = /^(-?)(\d)\.?(\d*)e(.+)/.exec(String(value))
  if (!parts) return String(value)
  const [, sign, first, rest] = parts
  const exponent = Number(parts[4])
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'))
}
