# SPDX-License-Identifier: GPL-2.0
name: A stand-in for actions/cache/save
description: Makes an entry of /srv/store/cache, which never changes afterwards
inputs: {path: {}, key: {}}
runs:
  using: composite
  steps:
    - shell: bash
      env: {DIR: '${{ inputs.path }}', KEY: '${{ inputs.key }}'}
      run: '[[ -e /srv/store/cache/$KEY ]] || cp -R "$DIR" "/srv/store/cache/$KEY"'
