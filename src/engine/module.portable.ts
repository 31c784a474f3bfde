import { inflateSync } from 'fflate'
import base64 from '../../build/xmlsift.wasm?base64'
import { loadZlib } from '../base/zlib.portable.js'

function decode(): Uint8Array<ArrayBuffer> {
  if (globalThis.Buffer) return globalThis.Buffer.from(base64, 'base64')
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
  return bytes
}

/** Compiles the wasm that is embedded in the JavaScript, so that a bundle needs no other file. */
export function loadModule(): WebAssembly.Module {
  const inflate = loadZlib()?.inflateRawSync ?? inflateSync
  return new WebAssembly.Module(inflate(decode()) as Uint8Array<ArrayBuffer>)
}
