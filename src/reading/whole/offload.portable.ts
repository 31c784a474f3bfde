/** A bundle or a browser has no workers, so the calling thread runs every job. */
export const offload = (): undefined => undefined
