/** A bundler gives each file that it takes in a stand-in for `module`, which has no filename. */
export const isBundled = (): boolean => typeof module !== 'object' || !module.filename
