# SPDX-License-Identifier: GPL-2.0
# For .github/workflows/ of a project whose tests make veths. Replace OWNER and REF.
name: NICs
on: [push, pull_request]
permissions:
  contents: read

jobs:
  # One step sweeps the test.
  quick:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: python3 -m venv venv && venv/bin/pip install pytest && echo "$PWD/venv/bin" >>"$GITHUB_PATH"
      - uses: OWNER/wirenic@REF
        with:
          command: pytest
          quick: true

  # Or three runners share all profiles,
  shards:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v6
      - uses: OWNER/wirenic@REF
        with:
          command: ./test.sh
          shard: ${{ matrix.shard }}/3

  # and a fourth gives their one verdict.
  merge:
    needs: shards
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    steps:
      - uses: OWNER/wirenic@REF
        id: sweep
        with:
          merge: true
      - if: ${{ failure() && steps.sweep.outputs.verdict == 'cause' }}
        run: echo "The test breaks under $CAUSE"
        env:
          CAUSE: ${{ steps.sweep.outputs.cause }}
