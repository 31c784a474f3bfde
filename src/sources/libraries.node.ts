// These use require(), because Jest rejects import() in CommonJS.
export const loadPicomatch = async (): Promise<typeof import('picomatch')> => require('picomatch')
export const loadYauzl = async (): Promise<typeof import('yauzl')> => require('yauzl')
