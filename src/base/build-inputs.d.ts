// scripts/build.mjs supplies these two modules and the constant below.
declare module '*.wasm?base64' {
  const base64: string
  export default base64
}

declare module 'character-entities?packed' {
  const packed: string
  export default packed
}

declare const PACKAGE_VERSION: string

// Cloudflare's build tools supply this module.
declare module '*.wasm' {
  const compiled: WebAssembly.Module
  export default compiled
}
