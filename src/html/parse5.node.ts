// This uses require(), because Jest rejects import() in CommonJS.
export const importParse5 = async (): Promise<typeof import('parse5')> => require('parse5')
