/** Whether this code was bundled. A bundler replaces `module` with an object that has no filename. */
export const isBundled = (): boolean => typeof module !== 'object' || !module.filename
