// What scripts/build.mjs supplies.
declare module '*.wasm?base64' {
  const base64: string
  export default base64
}

declare const PACKAGE_VERSION: string

// What Cloudflare's tools supply.
declare module '*.wasm' {
  const compiled: WebAssembly.Module
  export default compiled
}
