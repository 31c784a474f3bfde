name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.stage }}
    strategy:
      fail-fast: false
      matrix:
        stage: [quick, engine, e2e]
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      # This is Debian 12 with Node and git. Debian 12's Emscripten gives the bytes of the committed wasm.
      image: node:20-bookworm
      # Some tests kill processes, and an init has to collect their children.
      options: --init
    steps:
      - uses: actions/checkout@v4
        with:
          # One test installs the package from this clone with git.
          fetch-depth: 0
          persist-credentials: false
      - name: Own the checkout, since git refuses to clone one of another user
        run: chown -R "$(id -u):$(id -g)" .
      - run: bash .ci/run ${{ matrix.stage }}
