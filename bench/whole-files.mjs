// `format` and `json` on one large file with no line ends, whole process against whole process.
import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { command, timeOf } from './big-file.mjs'
import { products } from './documents.mjs'
import { size, time, times } from './format.mjs'
import { compare } from './measure.mjs'

const THROUGH_OBJECTS = `const json = require('xmlsift').toJsonSync(fs.readFileSync(process.argv[1]))
  fs.writeFileSync(1, JSON.stringify(json, null, 2) + '\\n')`

export async function wholeFiles(folder) {
  if (spawnSync('time', ['-f', '', 'xmllint', '--version']).status !== 0)
    throw new Error("this table needs Debian's libxml2-utils and time")
  const [file, output, usage] = ['one-line.xml', 'out', 'usage'].map((name) => join(folder, name))
  writeFileSync(
    file,
    `<?xml version="1.0" encoding="UTF-8"?><catalog>${products(20_000).replace(/>\s+</g, '><').trim().repeat(15)}</catalog>`,
  )
  function resultOf([program, args]) {
    timeOf(['time', ['-f', '%M', '-o', usage, program, ...args]], output)
    return {
      peak: size(1024 * Number(readFileSync(usage, 'utf8'))),
      hash: execFileSync('cksum', { input: readFileSync(output) }),
    }
  }
  const rows = []
  for (const [name, peer, ...sides] of [
    [
      '`format`',
      '`xmllint --format`',
      command(['format', file, '--empty-tags', 'tight']),
      ['xmllint', ['--format', file]],
    ],
    [
      '`json`',
      '`toJson` and `JSON.stringify`',
      command(['json', file]),
      [process.execPath, ['-e', THROUGH_OBJECTS, file]],
    ],
  ]) {
    const [ours, theirs] = sides.map(resultOf)
    assert.deepEqual(ours.hash, theirs.hash, `${name} and its peer differ`)
    const { ms, ratios } = await compare(sides, (side) => timeOf(side, output), 5)
    rows.push([name, time(ms), ours.peak, peer, times(ratios[0]), theirs.peak])
  }
  return [[size(statSync(file).size), 'xmlsift', 'Peak RSS', 'Peer', 'It takes', 'Its peak RSS'], ...rows]
}
