# SPDX-License-Identifier: GPL-2.0

# PARTS="github shards runner veths gitlab" chooses, and RESUME=1 keeps the roots and caches of the last run.
test-ci: ## run the GitHub Action and the GitLab job in clean roots, and in a guest as the runner
	@tools/dev/ci/run $(PARTS)

test-ci-scripts:
	@tools/dev/ci/scripts

test-tooling: test-ci-scripts

.PHONY: test-ci test-ci-scripts
