let sourceEdits: typeof import('./source-edits.js') | undefined

export const loadSourceEdits = (): typeof import('./source-edits.js') => (sourceEdits ??= require('./source-edits.js'))
