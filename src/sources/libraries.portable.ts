export const loadPicomatch = async (): Promise<typeof import('picomatch')> => (await import('picomatch')).default
export const loadYauzl = async (): Promise<typeof import('yauzl')> => (await import('yauzl')).default
