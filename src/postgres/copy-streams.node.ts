// This uses require(), because Jest rejects import() in CommonJS.
export const loadCopyStreams = async (): Promise<typeof import('pg-copy-streams').default> => require('pg-copy-streams')
