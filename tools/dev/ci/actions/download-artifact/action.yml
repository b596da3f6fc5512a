# SPDX-License-Identifier: GPL-2.0
name: A stand-in for actions/download-artifact
description: Copies the matching directories of /srv/store/artifacts
inputs: {pattern: {}, path: {}}
runs:
  using: composite
  steps:
    - shell: bash
      env: {PATTERN: '${{ inputs.pattern }}', DIR: '${{ inputs.path }}'}
      run: |
        mkdir -p "$DIR"
        find /srv/store/artifacts -maxdepth 1 -name "$PATTERN" -exec cp -R -t "$DIR" {} +
