/** An error at a place in a file whose XML is well-formed. The command prints it as `file:line:column: message`. */
export class LocatedError extends Error {
  constructor(
    message: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(message)
  }
}
