// These are apart from the pool, so that `configure` can use them without loading it.

export const MAX_THREADS = 1024

export const poolSettings = {
  /** As `configure` has set it. */
  threads: undefined as number | undefined,
}
