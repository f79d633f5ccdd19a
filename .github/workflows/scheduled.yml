name: Full verification

on:
  schedule:
    - cron: "17 2 * * 0"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  full:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      # The workspace's `rust-version`.
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo xtask verify --full --junit target/verify.xml --report target/verify-report
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: full-verification
          path: |
            target/verify.xml
            target/verify-report

  mutants:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo xtask mutants
