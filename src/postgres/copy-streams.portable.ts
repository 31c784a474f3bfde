export const loadCopyStreams = async (): Promise<typeof import('pg-copy-streams').default> =>
  (await import('pg-copy-streams')).default
