import fc from 'fast-check'

// To search further: TEST_SEED=7 TEST_RUNS=20000 npm test
fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 20_26), numRuns: Number(process.env.TEST_RUNS ?? 400) })
