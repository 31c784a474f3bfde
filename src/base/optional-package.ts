/** Waits for an optional peer dependency. If it is not installed, the error has `advice` as its message. */
export async function optionalPackage<Module>(loading: Promise<Module>, advice: string): Promise<Module> {
  try {
    return await loading
  } catch (cause) {
    // A later version may be only an ES module, which Node cannot require before 20.19.
    if (!/MODULE_NOT_FOUND$|^ERR_REQUIRE_ESM$/.test(Object(cause).code)) throw cause
    throw new Error(advice, { cause })
  }
}
