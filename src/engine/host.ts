// What the engine asks of JavaScript (cpp/base/host.hpp): Unicode, regular expressions, the rare numbers.
import type { Exports, Pointer } from './abi.js'
import type { Memory } from './memory.js'
import { answerTextRequest } from './text-requests.js'

/** XPath writes no exponent. */
function formatNumber(value: number): string {
  const parts = /^(-?)(\d)\.?(\d*)e(.+)/.exec(String(value))
  if (!parts) return String(value)
  const [, sign, first, rest] = parts
  const exponent = Number(parts[4])
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'))
}

// The requests that follow those for text.
const PARSE_NUMBER = 7
const FORMAT_NUMBER = 8
const OUT_OF_MEMORY = 9

function answer(memory: Memory, request: number, data: Pointer, count: number): number {
  if (request === OUT_OF_MEMORY) throw new RangeError('out of memory')
  memory.refresh()
  if (request === FORMAT_NUMBER) return memory.writeArgument(formatNumber(memory.numbers[data >>> 3]))
  const texts: string[] = []
  for (let at = data >>> 2; texts.length < count; at += 2) {
    const start = memory.words[at] >>> 0
    texts.push(memory.readUtf8(start, start + memory.words[at + 1]))
  }
  if (request === PARSE_NUMBER) {
    memory.numbers[data >>> 3] = Number(texts[0])
    return 0
  }
  const text = answerTextRequest(request, texts)
  return typeof text === 'string' ? memory.writeArgument(text) : ~memory.writeArgument(text.refusal)
}

// A table takes only WebAssembly functions, so this module makes one of ours:
// (module (func (export "f") (import "m" "f") (param i32 i32 i32) (result i32)))
const BRIDGE = '\0asm\x01\0\0\0\x01\x08\x01\x60\x03\x7F\x7F\x7F\x01\x7F\x02\x07\x01\x01m\x01f\0\0\x07\x05\x01\x01f\0\0'

let bridge: WebAssembly.Module | undefined

/** Fills the slot through which the engine calls JavaScript. */
export function connectHost(exports: Exports, memory: Memory): void {
  bridge ??= new WebAssembly.Module(Uint8Array.from(BRIDGE, (byte) => byte.charCodeAt(0)))
  const f = (request: number, data: Pointer, count: number): number => answer(memory, request, data, count)
  exports.__indirect_function_table.set(exports.host_slot(), new WebAssembly.Instance(bridge, { m: { f } }).exports.f)
}
