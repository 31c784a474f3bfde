export const importLibxml2 = (): Promise<typeof import('libxml2-wasm/lib/libxml2raw.mjs')> =>
  import('libxml2-wasm/lib/libxml2raw.mjs')
