# SPDX-License-Identifier: GPL-2.0
# Documentation/ci.md is the manual. Inputs reach the scripts only as variables, so they stay text.
name: wirenic sweep
description: Run a network test under the behaviour of real NICs, and name the setting that breaks it

inputs:
  command:
    description: The test, as lines for bash. It runs as root, and many times
  working-directory:
    description: Where the test runs
    default: .
  quick:
    description: Only a few profiles, which between them have every behaviour
    default: 'false'
  profiles:
    description: Only these profiles or files, with commas between
  as-veth:
    description: Give the test a wirenic for each veth. With false, it makes links of type wirenic itself
    default: 'true'
  repeat:
    description: The runs that a profile must pass
  timeout:
    description: Seconds for each run
  where:
    description: runner for the runner's own kernel, guest for a QEMU guest, or auto
    default: auto
  jobs:
    description: How many guests run side by side
  kernel:
    description: The guest's kernel, as for wirenic vm --kernel
  vm-options:
    description: Other options of wirenic vm, such as --memory 4096
  shard:
    description: I/N, to make the Ith of N parts of the sweep
  merge:
    description: Run no test, and merge what the shards of this name found
    default: 'false'
  name:
    description: Tells this sweep's results and shards from another's
    default: wirenic
  upload:
    description: Upload the results as an artifact
    default: 'true'

outputs:
  verdict:
    description: passed, cause, flaky, failed, fails-on-veth, skipped, or error if the sweep could not run
    value: ${{ steps.report.outputs.verdict }}
  cause:
    description: The settings that break the test, with semicolons between causes
    value: ${{ steps.report.outputs.cause }}
  where:
    description: runner or guest
    value: ${{ steps.report.outputs.where }}
  results:
    description: The directory with junit.xml, sweep.json, summary.md, sweep.log and runs/
    value: ${{ steps.report.outputs.results }}

runs:
  using: composite
  steps:
    - name: Choose where to sweep
      id: plan
      shell: bash
      run: exec "$GITHUB_ACTION_PATH/tools/ci/github" plan
      env:
        WIRENIC_CI_COMMAND: ${{ inputs.command }}
        WIRENIC_CI_WORKING_DIRECTORY: ${{ inputs.working-directory }}
        WIRENIC_CI_QUICK: ${{ inputs.quick }}
        WIRENIC_CI_PROFILES: ${{ inputs.profiles }}
        WIRENIC_CI_AS_VETH: ${{ inputs.as-veth }}
        WIRENIC_CI_REPEAT: ${{ inputs.repeat }}
        WIRENIC_CI_TIMEOUT: ${{ inputs.timeout }}
        WIRENIC_CI_WHERE: ${{ inputs.where }}
        WIRENIC_CI_JOBS: ${{ inputs.jobs }}
        WIRENIC_CI_KERNEL: ${{ inputs.kernel }}
        WIRENIC_CI_VM_OPTIONS: ${{ inputs.vm-options }}
        WIRENIC_CI_SHARD: ${{ inputs.shard }}
        WIRENIC_CI_MERGE: ${{ inputs.merge }}
        WIRENIC_CI_NAME: ${{ inputs.name }}
        WIRENIC_CI_UPLOAD: ${{ inputs.upload }}

    - name: Restore the command and the module
      id: restore
      uses: actions/cache/restore@v5
      with:
        path: ${{ steps.plan.outputs.cache }}
        key: ${{ steps.plan.outputs.key }}
        restore-keys: ${{ steps.plan.outputs.key-prefix }}

    - name: Build what is missing
      shell: bash
      run: exec "$GITHUB_ACTION_PATH/tools/ci/github" build

    # Here, because actions/cache saves only after a job that has passed.
    - name: Save the command and the module
      if: steps.restore.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ steps.plan.outputs.cache }}
        key: ${{ steps.plan.outputs.key }}

    - name: Fetch the shards' results
      if: inputs.merge == 'true'
      uses: actions/download-artifact@v7
      with:
        pattern: ${{ inputs.name }}-shard-*
        path: ${{ steps.plan.outputs.shards }}

    - name: Sweep
      shell: bash
      run: exec "$GITHUB_ACTION_PATH/tools/ci/github" sweep

    - name: Report
      id: report
      if: ${{ !cancelled() }}
      shell: bash
      run: exec "$GITHUB_ACTION_PATH/tools/ci/github" report
      env:
        WIRENIC_CI_INDEX: ${{ strategy.job-index }}

    - name: Upload the results
      if: ${{ !cancelled() && inputs.upload == 'true' && steps.report.outputs.artifact != '' }}
      uses: actions/upload-artifact@v6
      with:
        name: ${{ steps.report.outputs.artifact }}
        path: ${{ steps.report.outputs.results }}
        overwrite: true
