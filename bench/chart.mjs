const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7']
const [WIDTH, LEFT, TOP, BAR, GAP] = [760, 140, 62, 11, 12]

/** Draws the extraction table: for each document, a bar for each peer, on a logarithmic scale. */
export function drawChart([titles, ...rows]) {
  const peers = titles.slice(3)
  const largest = Math.max(...rows.flatMap((row) => row.slice(3).map((cell) => Number.parseFloat(cell) || 1)))
  const xOf = (ratio) => Math.round(LEFT + (Math.log(Math.max(ratio, 1)) / Math.log(largest)) * (WIDTH - LEFT - 50))
  const group = peers.length * BAR + GAP
  const bottom = TOP + rows.length * group
  const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`
  const box = (x, y, width, height, fill) =>
    `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`

  const parts = [
    box(0, 0, WIDTH, bottom + 24, '#fff'),
    text(LEFT, 20, 'How many times longer each peer takes than xmlsift', 'font-size="15"'),
  ]
  for (const [index, peer] of peers.entries())
    parts.push(box(LEFT + index * 130, 34, 10, 10, COLOURS[index]), text(LEFT + 15 + index * 130, 43, peer))
  for (const tick of [1, 2, 5, 10, 20, 50, 100, 200].filter((each) => each <= largest))
    parts.push(
      box(xOf(tick), TOP - 6, 1, bottom - TOP, '#ddd'),
      text(xOf(tick), bottom + 10, `${tick}x`, 'text-anchor="middle"'),
    )
  for (const [row, [name, , , ...cells]] of rows.entries()) {
    const top = TOP + row * group
    parts.push(text(LEFT - 8, top + 2 * BAR + 3, name, 'text-anchor="end"'))
    for (const [index, cell] of cells.entries()) {
      const end = xOf(Number.parseFloat(cell) || 1)
      parts.push(
        box(LEFT, top + index * BAR, end - LEFT, BAR - 1, COLOURS[index]),
        text(end + 4, top + index * BAR + 9, cell, 'font-size="10"'),
      )
    }
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 24}" font-family="sans-serif" font-size="12" fill="#222">\n${parts.join('\n')}\n</svg>\n`
}
