import { importLibxml2 as importDirectly } from './import-libxml2.portable.js'

/** libxml2-wasm is only an ES module, and Jest rejects import() in CommonJS. There, Node's own loader imports it. */
export async function importLibxml2(): ReturnType<typeof importDirectly> {
  try {
    return await importDirectly()
  } catch (error) {
    if (!/^ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING/.test(Object(error).code)) throw error
    const { constants, runInThisContext } = require('node:vm') as typeof import('node:vm')
    const options = { filename: __filename, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER }
    return runInThisContext("import('libxml2-wasm/lib/libxml2raw.mjs')", options)
  }
}
