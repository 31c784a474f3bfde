/** Counts the letters to add, remove, change or swap to turn `left` into `right` (Damerau-Levenshtein distance). */
export function editDistance(left: string, right: string): number {
  const rows = [Array.from({ length: right.length + 1 }, (_, index) => index)]
  for (let i = 1; i <= left.length; i++) {
    rows[i] = [i]
    for (let j = 1; j <= right.length; j++) {
      const isSwap = i > 1 && j > 1 && left[i - 1] === right[j - 2] && left[i - 2] === right[j - 1]
      const changed = rows[i - 1][j - 1] + Number(left[i - 1] !== right[j - 1])
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, changed, isSwap ? rows[i - 2][j - 2] + 1 : Infinity)
    }
  }
  return rows[left.length][right.length]
}
