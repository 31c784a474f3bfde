// A bundle is one file, so it holds these from the start.
import * as encodings from './parts/encodings.js'
import * as functions from './parts/functions.js'
import * as layouts from './parts/layouts.js'
import * as lossless from './parts/lossless.js'
import * as slices from './parts/slices.js'

export const loadEncodings = (): typeof encodings => encodings
export const loadFunctions = (): typeof functions => functions
export const loadLayouts = (): typeof layouts => layouts
export const loadLossless = (): typeof lossless => lossless
export const loadSlices = (): typeof slices => slices

/** A bundle or a browser cannot reach the workers' files, so every job runs on the calling thread. */
export const loadPool = (): undefined => undefined
