import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Review } from '../../src/explore/review.js'
import { readSettings } from '../../src/options/settings.js'
import { DiskFile } from '../../src/sources/disk-file.js'
import { Files } from '../../src/sources/files.js'
import { list } from '../../src/sources/listing.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords, compileTemplate } from '../../src/template/compile.js'
import { results, savedForm } from '../../src/writers/documents.js'
import { jsonFormat, textOfJob } from '../../src/writers/text.js'
import { anyExport, exportForm, exportOptions, exportTemplate } from '../support/exports.js'
import { collect, folderOf, inOwnProcess, outcomeOf, scratchFolder } from '../support/helpers.js'
import { workersOf } from '../support/workers.js'
import { zipOf } from '../support/zips.js'

/** One file after another, each as a stream. */
class PlainFiles extends Files {
  shared = undefined

  open(index) {
    const source = super.open(index)
    return new OpenSource(
      { [Symbol.asyncIterator]: () => ({ next: () => source.next().then((value) => ({ value, done: !value })) }) },
      { onClose: () => source.close() },
    )
  }
}

/** As large files are opened, so that they are cut into ranges. */
class FilesInPlace extends Files {
  shared = undefined

  open(index) {
    if (typeof this.entries[index] !== 'string') return super.open(index)
    const file = new DiskFile(this.entries[index])
    return new OpenSource(file.chunks(), { file, size: file.version.size, onClose: () => file.close() })
  }
}

const pick = fc.constantFrom
const anyFile = fc.record({ xml: anyExport, form: exportForm, packing: pick('', '', '', 'gzip', 'zip') })

function write(folder, files) {
  rmSync(folder, { recursive: true })
  mkdirSync(folder)
  return files.map(({ xml, form, packing }, index) => {
    const [path, bytes] = [join(folder, `${index}`), Buffer.from(form(xml))]
    writeFileSync(path, packing === 'zip' ? zipOf([['a.xml', bytes]]) : packing ? gzipSync(bytes) : bytes)
    return path
  })
}

/** The text of a job, with its errors where they came, and what its probes recorded. */
async function logOf(Kind, paths, run) {
  let log = ''
  // Even on one thread, the chunks decide when a record is found too large, and how much stray text is quoted.
  const told = ({ message }) => (/maxBytes|outside the root/.test(message) ? 'loose' : message)
  const inputs = new Kind(await list(paths), (error, name) => {
    log += `\n${name}: ${told(error)}\n`
  })
  for await (const text of run(inputs)) log += Buffer.from(text)
  return log
}

const anyJob = [
  fc.array(anyFile, { minLength: 1, maxLength: 8 }),
  exportTemplate,
  exportOptions,
  fc.integer({ min: 16, max: 3000 }),
  fc.integer({ min: 1, max: 4 }),
]

test('groups and ranges give what one stream after another gives, on any number of threads', async () => {
  const [folder, tally] = [scratchFolder(), { proved: 0 }]
  await fc.assert(
    fc.asyncProperty(...anyJob, fc.boolean(), async (files, [path, item], options, size, threads, byEngine) => {
      const settings = readSettings({ ...options, limits: { ...options.limits, maxBytes: undefined } })
      const { value: template } = outcomeOf(() => compileForRecords([path, { file: 'file-name()', item }], settings))
      fc.pre(template !== undefined)
      const format = { ...jsonFormat(template, '', '\n'), ...(!byEngine && { program: undefined }) }
      const paths = write(folder, files)
      const read = (Kind, workers) =>
        logOf(Kind, paths, async function* (inputs) {
          const observer = new Review(template, settings, { sampleBytes: 0, surveysAllFiles: true })
          yield* textOfJob({ inputs, template, settings, workers, observer }, format)
          if (inputs.failures === 0)
            yield JSON.stringify(observer.findings().filter(({ code }) => code !== 'NO_RECORDS'))
        })
      const plain = await read(PlainFiles, null)
      expect(await read(Files, null)).toBe(plain)
      expect(await read(Files, workersOf(size, threads, tally))).toBe(plain)
      expect(await read(FilesInPlace, workersOf(16 + (size % 100), threads, tally))).toBe(plain)
    }),
  )
  expect(tally.proved).toBeGreaterThan(200)
})

test('so do whole documents', async () => {
  const [folder, tally] = [scratchFolder(), { proved: 0 }]
  await fc.assert(
    fc.asyncProperty(...anyJob, fc.boolean(), async (files, source, options, size, threads, isSaved) => {
      const settings = readSettings(options)
      const template = compileTemplate(source, settings)
      const plan = { job: { program: template.program, settings }, form: 'line', namesFile: true }
      const paths = write(folder, files)
      const read = (Kind, workers, result) =>
        logOf(Kind, paths, (inputs) => results({ inputs, workers }, { ...plan, result }, template))
      const result = isSaved ? savedForm(source, settings) : undefined
      expect(await read(Files, workersOf(size, threads, tally), result)).toBe(await read(PlainFiles, null))
    }),
  )
  expect(tally.proved).toBeGreaterThan(50)
})

test('a file that changes between two readings is an error', async () => {
  const folder = folderOf({ 'a.xml': '<i>1</i>', 'b.xml': '<i>2</i>' })
  const settings = readSettings()
  const template = compileForRecords(['i'], settings)
  const log = await logOf(Files, [folder], async function* (inputs) {
    const read = () => textOfJob({ inputs, template, settings }, jsonFormat(template, '', ''))
    await inputs.makeRepeatable()
    await collect(read())
    writeFileSync(join(folder, 'b.xml'), '<i>22</i>')
    yield* read()
  })
  expect(log).toBe(`"1"\n${folder}/b.xml: the file changed while it was being read\n`)
})

test('real workers read a folder, its packed files and a large one in order, and leave no file open', async () => {
  const doc = (name, count) =>
    `<r>${Array.from({ length: count }, (_, k) => `<i k="${name}.${k}"><t>${'x'.repeat(200)}</t></i>`).join('')}</r>`
  const counts = Array.from({ length: 400 }, (_, index) => (index === 300 ? 200_000 : index % 50 === 7 ? 15_000 : 300))
  const FOLDER = folderOf(
    Object.fromEntries(
      counts.map((count, index) =>
        index % 3 === 1
          ? [`${1000 + index}.xml.gz`, gzipSync(doc(index, count))]
          : [`${1000 + index}.xml`, doc(index, count)],
      ),
    ),
  )
  const expected = counts
    .flatMap((count, index) => Array.from({ length: count }, (_, k) => `"${index}.${k}"\n`))
    .join('')
  const outcome = await inOwnProcess(
    async (x, workers) => {
      const source = require('xmlsift/files').files(process.env.FOLDER)
      const openFiles = () => require('node:fs').readdirSync('/proc/self/fd').length
      let text = ''
      for await (const lines of x.toNdjson(source, ['r/i', '@k'])) text += lines
      const before = openFiles()
      for await (const key of x.records(source, ['r/i', '@k'])) if (key === '300.100000') break
      await x.destroy()
      return [text, workers() > 0, openFiles() <= before]
    },
    { env: { FOLDER } },
  )
  expect([outcome[0] === expected, ...outcome.slice(1)]).toEqual([true, true, true])
})
