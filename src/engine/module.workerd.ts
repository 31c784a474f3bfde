import compiled from '../../build/xmlsift.wasm'

/** Cloudflare Workers compile WebAssembly when they are deployed, and forbid it later. */
export const loadModule = (): WebAssembly.Module => compiled
