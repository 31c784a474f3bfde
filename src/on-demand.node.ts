// What the main job does not need is in files of its own, since parsing it would slow every cold start.
// scripts/build.mjs makes one from each module of parts/, and leaves these calls as they are.

function once<Part>(load: () => Part): () => Part {
  let part: Part | undefined
  return () => (part ??= load())
}

export const loadEncodings = once((): typeof import('./parts/encodings.js') => require('./parts/encodings.js'))
export const loadFunctions = once((): typeof import('./parts/functions.js') => require('./parts/functions.js'))
export const loadSlices = once((): typeof import('./parts/slices.js') => require('./parts/slices.js'))
export const loadStreams = once((): typeof import('./parts/streams.js') => require('./parts/streams.js'))
export const loadExplain = once((): typeof import('./parts/explain.js') => require('./parts/explain.js'))
export const loadDocuments = once((): typeof import('./parts/documents.js') => require('./parts/documents.js'))
export const loadLayouts = once((): typeof import('./parts/layouts.js') => require('./parts/layouts.js'))
export const loadLossless = once((): typeof import('./parts/lossless.js') => require('./parts/lossless.js'))
export const loadPool = once((): typeof import('./parts/pool.js') | undefined => require('./parts/pool.js'))
