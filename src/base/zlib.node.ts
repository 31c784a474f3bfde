import { isBundled } from './bundled.node.js'
import { loadZlib as loadIfOffered } from './zlib.portable.js'

/** Avoids `require` in a bundle, because it does not work in a bundled ES module. */
export const loadZlib = (): typeof import('node:zlib') | undefined =>
  isBundled() ? loadIfOffered() : require('node:zlib')
