// What scripts/build.mjs supplies.
declare module '*.wasm?base64' {
  export default function loadPieces(): readonly string[]
}

declare const PACKAGE_VERSION: string
