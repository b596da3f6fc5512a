# SPDX-License-Identifier: GPL-2.0

upstream-tests: tools ## run the kernel's own network selftests on veth and on wirenic
	@tools/dev/upstream/run $(TESTS)

.PHONY: upstream-tests
