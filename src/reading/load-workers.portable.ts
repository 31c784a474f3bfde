/** A bundle or a browser cannot reach the workers' files, so every job runs on the calling thread. */
export const loadWorkers = (): undefined => undefined
