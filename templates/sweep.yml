# SPDX-License-Identifier: GPL-2.0
# The GitLab job. Documentation/ci.md is the manual. Inputs reach the scripts only as variables,
# so they stay text.
spec:
  inputs:
    repository:
      description: The URL of wirenic's repository, which the job fetches and builds
      type: string
    ref:
      description: The tag, branch or commit to fetch
      type: string
    command:
      description: The test, as lines for bash. It runs as root, and many times
      type: string
    name:
      description: The job's name, which also tells this sweep's results and shards from another's
      type: string
      default: wirenic
    stage:
      type: string
      default: test
    image:
      description: An image that is based on Debian 12, and has what the test needs
      type: string
      default: debian:12
    working-directory:
      description: Where the test runs
      type: string
      default: .
    quick:
      description: Only a few profiles, which between them have every behaviour
      type: boolean
      default: false
    profiles:
      description: Only these profiles or files, with commas between
      type: string
      default: ''
    as-veth:
      description: Give the test a wirenic for each veth. With false, it makes links of type wirenic itself
      type: boolean
      default: true
    repeat:
      description: The runs that a profile must pass
      type: number
      default: 1
    timeout:
      description: Seconds for each run
      type: number
      default: 300
    where:
      description: runner for the runner's own kernel, guest for a QEMU guest, or auto
      type: string
      options: [auto, runner, guest]
      default: auto
    jobs:
      description: How many guests run side by side; 0 to go by the runner's size
      type: number
      default: 0
    kernel:
      description: The guest's kernel, as for wirenic vm --kernel
      type: string
      default: ''
    vm-options:
      description: Other options of wirenic vm, such as --memory 4096
      type: string
      default: ''
    shard:
      description: I/N, to make the Ith of N parts of the sweep. Variables in it are expanded
      type: string
      default: ''
---
.$[[ inputs.name ]]-steps:
  stage: $[[ inputs.stage ]]
  image: $[[ inputs.image ]]
  variables:
    WIRENIC_CI_REPOSITORY: $[[ inputs.repository ]]
    WIRENIC_CI_REF: $[[ inputs.ref ]]
    WIRENIC_CI_NAME: {value: '$[[ inputs.name ]]', expand: false}
  script:
    - |
      command -v git >/dev/null ||
        { apt-get -qq update && apt-get -qq install -y --no-install-recommends ca-certificates git; } >/dev/null
      wirenic_source=$(mktemp -d) wirenic_status=0
      git init -q "$wirenic_source"
      git -C "$wirenic_source" fetch -q --depth 1 -- "$WIRENIC_CI_REPOSITORY" "$WIRENIC_CI_REF"
      git -C "$wirenic_source" checkout -q FETCH_HEAD
      "$wirenic_source/tools/ci/gitlab" || wirenic_status=$?
      rm -rf "$wirenic_source"
      test "$wirenic_status" = 0
  # The names within it tell the system, wirenic's source and the kernel.
  cache:
    key: $[[ inputs.name ]]-wirenic
    paths: [.wirenic-cache]
    when: always
  artifacts:
    when: always
    paths: [wirenic-results]
    reports:
      junit: wirenic-results/$[[ inputs.name ]]*/junit.xml

$[[ inputs.name ]]:
  extends: .$[[ inputs.name ]]-steps
  variables:
    WIRENIC_CI_COMMAND: {value: '$[[ inputs.command ]]', expand: false}
    WIRENIC_CI_WORKING_DIRECTORY: {value: '$[[ inputs.working-directory ]]', expand: false}
    WIRENIC_CI_PROFILES: {value: '$[[ inputs.profiles ]]', expand: false}
    WIRENIC_CI_KERNEL: {value: '$[[ inputs.kernel ]]', expand: false}
    WIRENIC_CI_VM_OPTIONS: {value: '$[[ inputs.vm-options ]]', expand: false}
    WIRENIC_CI_WHERE: $[[ inputs.where ]]
    WIRENIC_CI_SHARD: $[[ inputs.shard ]]
    WIRENIC_CI_QUICK: $[[ inputs.quick ]]
    WIRENIC_CI_AS_VETH: $[[ inputs.as-veth ]]
    WIRENIC_CI_REPEAT: $[[ inputs.repeat ]]
    WIRENIC_CI_TIMEOUT: $[[ inputs.timeout ]]
    WIRENIC_CI_JOBS: $[[ inputs.jobs ]]

# A job that extends this merges the shards, and gives GitLab their one JUnit report.
.$[[ inputs.name ]]-merge:
  extends: .$[[ inputs.name ]]-steps
  needs: ['$[[ inputs.name ]]']
  when: always
  variables:
    WIRENIC_CI_MERGE: 'true'
  cache:
    policy: pull
  artifacts:
    reports:
      junit: wirenic-results/$[[ inputs.name ]]/junit.xml
