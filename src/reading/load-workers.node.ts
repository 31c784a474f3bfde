let workers: typeof import('./workers.js') | undefined

export const loadWorkers = (): typeof workers => (workers ??= require('./workers.js'))

export const areWorkersLoaded = (): boolean => workers !== undefined
