export const MOST_THREADS = 1024

/** As `configure` has set them. */
export const poolSettings: { threads: number | undefined } = { threads: undefined }
