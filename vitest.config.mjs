import { defineConfig } from 'vitest/config'
import { embedWasm, lateImports, packEntities, platformVariants } from './scripts/plugins.mjs'

export default defineConfig({
  // These two load files of dist/. Tests of the pool run on the built package.
  plugins: [embedWasm, lateImports, packEntities, platformVariants(['portable'], /(module|pool)\.node\.js$/)],
  test: {
    include: ['test/**/*.test.js'],
    exclude: ['test/e2e/**'],
    setupFiles: ['test/support/seed.js'],
    testTimeout: 120_000,
    // Removing thousands of scratch files can take long on a busy disk.
    hookTimeout: 120_000,
  },
})
