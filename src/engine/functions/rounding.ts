/** The nearest multiple of ten to the power of minus `digits`, by the exact value. A half goes up. */
export function roundExactly(value: number, digits: number): number {
  let numerator = value
  let denominator = 1n
  // Doubling is exact.
  for (; !Number.isInteger(numerator); denominator *= 2n) numerator *= 2
  const power = 10n ** BigInt(Math.abs(digits))
  const [top, bottom] = digits < 0 ? [BigInt(numerator), denominator * power] : [BigInt(numerator) * power, denominator]
  const raised = 2n * top + bottom
  const floor = raised / (2n * bottom) - BigInt(raised < 0n && raised % (2n * bottom) !== 0n)
  return Number(`${floor}e${-digits}`)
}
