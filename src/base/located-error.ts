/** An error at a place in a file that is not a fault of its XML. The command prints it as `file:line:column: message`. */
export class LocatedError extends Error {
  constructor(
    message: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(message)
  }
}
