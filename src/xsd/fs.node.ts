export const loadFs = (): typeof import('node:fs') | undefined => require('node:fs')
