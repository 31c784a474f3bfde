// Not import(), which Jest refuses in CommonJS.
export const loadCopyStreams = async (): Promise<typeof import('pg-copy-streams').default> => require('pg-copy-streams')
