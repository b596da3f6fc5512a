# SPDX-License-Identifier: GPL-2.0
# For a project whose tests make veths. Replace OWNER and REF.
include:
  - project: OWNER/wirenic
    ref: REF
    file: templates/sweep.yml
    inputs:
      repository: $CI_SERVER_URL/OWNER/wirenic.git
      ref: REF
      command: ./test.sh
      shard: $CI_NODE_INDEX/$CI_NODE_TOTAL

# Without the input shard and these two jobs, one runner makes the whole sweep.
wirenic:
  parallel: 2

wirenic-merge:
  extends: .wirenic-merge
