export interface ValidationError extends Error {}

/** An error for a `validator` to throw. It is no class, so that code compiled to ES5 can extend it. */
export const ValidationError = function ValidationError(this: ValidationError, message: string): void {
  this.message = message
  Error.captureStackTrace?.(this, ValidationError)
} as unknown as new (
  message: string,
) => ValidationError

Object.setPrototypeOf(ValidationError.prototype, Error.prototype)
