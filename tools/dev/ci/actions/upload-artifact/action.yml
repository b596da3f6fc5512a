# SPDX-License-Identifier: GPL-2.0
name: A stand-in for actions/upload-artifact
description: Copies a directory to /srv/store/artifacts, and refuses the names that GitHub refuses
inputs: {name: {}, path: {}, overwrite: {}}
runs:
  using: composite
  steps:
    - shell: bash
      env: {NAME: '${{ inputs.name }}', DIR: '${{ inputs.path }}'}
      run: |
        [[ $NAME$(find "$DIR" -printf %P) != *[$'":<>|*?\r\n']* ]]
        rm -rf "/srv/store/artifacts/$NAME"
        cp -R "$DIR" "/srv/store/artifacts/$NAME"
