import { isBundled } from './bundled.node.js'
import { loadZlib as loadIfOffered } from './zlib.portable.js'

/** Bundled into an ES module, this build has no working `require`. */
export const loadZlib = (): typeof import('node:zlib') | undefined =>
  isBundled() ? loadIfOffered() : require('node:zlib')
