// The reference implementation of each operation: the whole document, the slow-path scanner, pugixml's XPath,
// JavaScript's numbers and letter case, and no generated code.
import { Purpose } from '../../src/base/abi.js'
import { allAtOnce } from '../../src/base/steps.js'
import { runJob } from '../../src/engine/job.js'
import { instruction, preamble } from '../../src/engine/program.js'
import { readJson } from '../../src/json/read.js'
import { readLayout } from '../../src/options/layout.js'
import { readSettings } from '../../src/options/settings.js'
import { compileTemplate } from '../../src/template/compile.js'

const plainSettings = (options) => ({ ...readSettings(options), plain: true })

export function plainTransform(xml, template, options) {
  const settings = plainSettings(options)
  const compiled = compileTemplate(template, settings)
  return compiled.read(runJob({ program: compiled.program, settings }, xml))
}

function runPlain(purpose, xml, options) {
  const settings = plainSettings(options)
  return runJob({ program: preamble(settings) + instruction(purpose), settings, layout: readLayout(options) }, xml)
}

export const plainToJson = (xml, options) => allAtOnce(readJson(runPlain(Purpose.json, xml, options)))
export const plainPrettyPrint = (xml, options) => runPlain(Purpose.format, xml, options).string()
