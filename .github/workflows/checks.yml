name: checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  # Each stage of .ci/run, on the Debian that it is written for and with the Dockerfile's Go.
  linux:
    strategy:
      fail-fast: false
      matrix:
        stage: [lint, tests, api, compilers, sanitizers, stacks, builds, emulated, windows, consumer]
    runs-on: ubuntu-24.04
    container: golang:1.26.8-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # The stage "api" reads the released commit.
          persist-credentials: false
      - name: Let git read a checkout that belongs to the host's user
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run ${{ matrix.stage }}

  # The README's test command, where .ci/run can only emulate or cannot reach.
  test:
    name: ${{ matrix.name }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - {name: macOS on arm64, os: macos-15, go-version: "1.26"}
          - {name: Windows, os: windows-2025, go-version: "1.26"}
          - {name: the oldest Go, os: ubuntu-24.04, go-version-file: go.mod}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      CGO_ENABLED: 1 # Without this, Go would quietly leave out the kernels if it found no C compiler.
      GOTOOLCHAIN: local
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-go@v6
        with:
          go-version: ${{ matrix.go-version }}
          go-version-file: ${{ matrix.go-version-file }}
      - run: go test ./...
