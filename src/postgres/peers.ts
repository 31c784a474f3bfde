/** Waits for one of the optional peer dependencies, which only loading needs. */
export function peer<Module>(loading: Promise<Module>): Promise<Module> {
  return loading.catch((cause) => {
    if (!/MODULE_NOT_FOUND$/.test(cause?.code ?? '')) throw cause
    throw new Error('loading into PostgreSQL needs two more packages: npm install pg pg-copy-streams', { cause })
  })
}
