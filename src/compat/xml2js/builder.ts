import type { BuilderOptions } from './builder-options.js'
import { defaults } from './defaults.js'

/** Writes objects of the shape that the parser gives as XML, with the same text as xml2js. */
export interface Builder {
  /** The options, with defaults filled in. A change applies to the next call. */
  options: BuilderOptions
  buildObject(object: unknown): string
}

let writeModule: typeof import('./write.js') | undefined

/** Creates a builder. It is no class, so that code compiled to ES5 can extend it. */
export const Builder = function Builder(this: Builder, options?: BuilderOptions): void {
  this.options = { ...defaults['0.2'], ...options }
} as unknown as new (
  options?: BuilderOptions,
) => Builder

Builder.prototype.buildObject = function buildObject(this: Builder, object: unknown): string {
  writeModule ??= require('./write.js') as typeof import('./write.js')
  const keys = Object.keys(object as object)
  const { rootName } = this.options
  if (keys.length !== 1 || rootName !== defaults['0.2'].rootName)
    return writeModule.writeDocument(rootName, object, this.options)
  return writeModule.writeDocument(keys[0], (object as Record<string, unknown>)[keys[0]], this.options)
}
