import { defineConfig } from 'vitest/config'
import { embedWasm } from './scripts/embed-wasm.mjs'

export default defineConfig({
  plugins: [embedWasm()],
  test: {
    include: ['test/**/*.test.js'],
    exclude: ['test/e2e/**'],
    setupFiles: ['test/support/seed.js'],
    testTimeout: 120_000,
  },
})
