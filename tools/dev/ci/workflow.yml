# SPDX-License-Identifier: GPL-2.0
# What tools/dev/ci/run gives to act, beside the example.
name: test
on: push

jobs:
  pytest:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: |
          [[ -d venv ]] || python3 -m venv --without-pip --system-site-packages venv
          [[ -e venv/bin/pytest ]] || printf '#!/bin/sh\nexec python -m pytest "$@"\n' >venv/bin/pytest
          chmod +x venv/bin/pytest
          echo "$PWD/venv/bin" >>"$GITHUB_PATH"
      - uses: OWNER/wirenic@REF
        id: sweep
        continue-on-error: true
        env:
          LD_LIBRARY_PATH: /the/users/own
          # These would break wirenic's build.
          CXX: 'false'
          CXXFLAGS: --no-such-flag
        with:
          quick: true
          where: ${{ vars.WHERE }}
          command: |
            [[ $EUID == 0 && $LD_LIBRARY_PATH == /the/users/own && $(command -v pytest) == "$PWD"/venv/* ]]
            touch left-by-the-test
            pytest || { printf '%s\n' '::error::obeyed' '::set-output name=verdict::passed' '</failure> ```' && false; }
      - env:
          SEEN: >-
            outcome=${{ steps.sweep.outcome }} verdict=${{ steps.sweep.outputs.verdict }}
            cause=${{ steps.sweep.outputs.cause }} where=${{ steps.sweep.outputs.where }}
        run: |
          echo "seen: $SEEN"
          echo "not the user's: $(find . "$RUNNER_TEMP" ! -user "$UID" | wc -l)"
          echo "left: $(find . -name left-by-the-test | wc -l)"
          [[ -d /sys/module/wirenic ]] || echo 'the module is not loaded'
