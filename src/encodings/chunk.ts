import { wrongType } from '../base/errors.js'

/** A whole input, or one part of it. */
export type Chunk = string | Uint8Array

/** Why input cannot be decoded, and what to do about it. */
export interface Problem {
  readonly cause: string
  readonly hint: string
  /** Whether none of the input could be read. The error message then gives no line or column. */
  readonly isAboutWholeInput?: boolean
  /** Whether the `recover` option would avoid it. */
  readonly isRepairable?: boolean
}

/** Text or bytes for the engine. If there is a `problem`, `data` is what preceded it, and the input ends there. */
export interface Decoded {
  readonly data: Chunk
  readonly problem?: Problem
  /** Whether the bytes are Windows-1252 instead of UTF-8. */
  readonly isWindows1252?: boolean
  /** This is set if the bytes are UTF-16. A lone surrogate raises `ifInvalid`, or is replaced if that is absent. */
  readonly utf16?: { readonly isBigEndian: boolean; readonly ifInvalid: Problem | undefined }
}

export const invalidBytes = (encoding: string): Problem => ({
  cause: `bytes that are not valid ${encoding}`,
  hint: 'name the real encoding in the encoding option, or set replaceInvalid',
  isRepairable: true,
})

// The tag is checked instead of using instanceof, since the value may come from another realm.
const tagOf = (value: unknown): unknown => (value as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag]

export function asChunk(value: unknown): Chunk | undefined {
  if (typeof value === 'string') return value
  const tag = tagOf(value)
  if (tag === 'Uint8Array') return value as Uint8Array
  return tag === 'ArrayBuffer' || tag === 'SharedArrayBuffer' ? new Uint8Array(value as ArrayBuffer) : undefined
}

export function toChunk(value: unknown, name = 'xml'): Chunk {
  const chunk = asChunk(value)
  if (chunk === undefined) throw wrongType(name, 'a string, Uint8Array or ArrayBuffer', value)
  return chunk
}

export function sliceChunk(chunk: Chunk, start: number, size: number): Chunk {
  if (start === 0 && size >= chunk.length) return chunk
  return typeof chunk === 'string' ? chunk.slice(start, start + size) : chunk.subarray(start, start + size)
}

/** Each half of a surrogate pair counts two bytes, so that the sum over chunks does not depend on their cuts. */
export function utf8Length(chunk: Chunk): number {
  let size = chunk.length
  if (typeof chunk !== 'string' || !/[^\0-\x7F]/.test(chunk)) return size
  for (let at = 0; at < chunk.length; at++) {
    const code = chunk.charCodeAt(at)
    if (code > 0x7f) size += code < 0x800 || (code & 0xf800) === 0xd800 ? 1 : 2
  }
  return size
}

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(first.length + second.length)
  joined.set(first)
  joined.set(second, first.length)
  return joined
}

export const isShared = (chunk: Chunk): chunk is Uint8Array<SharedArrayBuffer> =>
  typeof chunk !== 'string' && tagOf(chunk.buffer) === 'SharedArrayBuffer'

/**
 * Does `to.set(from, at)`, where either may be shared memory. V8 copies shared memory by words or bytes, up to fifteen
 * times slower than the `memcpy` behind Node's `fill`. Deno's `fill` is slower still.
 */
export function copyShared(from: Uint8Array, to: Uint8Array, at: number): void {
  if (from.length === 0 || !globalThis.Buffer || 'Deno' in globalThis) to.set(from, at)
  else globalThis.Buffer.from(to.buffer, to.byteOffset + at, from.length).fill(from)
}
