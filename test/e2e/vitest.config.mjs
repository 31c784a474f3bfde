import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/e2e/*.test.js'],
    globalSetup: ['test/e2e/support/install.js'],
    fileParallelism: false,
    testTimeout: 600_000,
  },
})
