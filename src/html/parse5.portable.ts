export const importParse5 = (): Promise<typeof import('parse5')> => import('parse5')
