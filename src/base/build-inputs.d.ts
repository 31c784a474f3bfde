// scripts/build.mjs supplies this module and the constant below.
declare module '*.wasm?base64' {
  const base64: string
  export default base64
}

declare const PACKAGE_VERSION: string

// Cloudflare's build tools supply this module.
declare module '*.wasm' {
  const compiled: WebAssembly.Module
  export default compiled
}
