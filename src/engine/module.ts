import loadPieces from '../../build/xmlsift.wasm?base64'

let compiled: WebAssembly.Module | undefined

function decode(): Uint8Array<ArrayBuffer> {
  const pieces = loadPieces()
  const room = (pieces.reduce((length, piece) => length + piece.length, 0) * 3) / 4
  const buffer = globalThis.Buffer?.allocUnsafeSlow(room)
  const bytes = buffer ?? new Uint8Array(room)
  let size = 0
  for (const piece of pieces) {
    if (buffer) size += buffer.write(piece, size, 'base64')
    else for (const byte of atob(piece)) bytes[size++] = byte.charCodeAt(0)
  }
  return new Uint8Array(bytes.buffer as ArrayBuffer, bytes.byteOffset, size)
}

/** The embedded WebAssembly module, compiled on first use. */
export function engineModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(decode())
  return compiled
}
