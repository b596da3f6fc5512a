# SPDX-License-Identifier: GPL-2.0
name: A stand-in for actions/cache/restore
description: Unpacks an entry of /srv/store/cache, by its key or else by a prefix
inputs: {path: {}, key: {}, restore-keys: {}}
outputs:
  cache-hit:
    value: ${{ steps.restore.outputs.cache-hit }}
runs:
  using: composite
  steps:
    - id: restore
      shell: bash
      env: {DIR: '${{ inputs.path }}', KEY: '${{ inputs.key }}', PREFIX: '${{ inputs.restore-keys }}'}
      run: |
        [[ ! -e /srv/store/cache/$KEY ]] || echo cache-hit=true >>"$GITHUB_OUTPUT"
        for entry in /srv/store/cache/{"$KEY","$PREFIX"*}; do
          [[ ! -e $entry ]] || exec cp -R "$entry" "$DIR"
        done
