# SPDX-License-Identifier: GPL-2.0

upstream-tests: tools ## run the kernel's own network selftests on veth and on wirenic, on 6.12 or KERNEL
	@tools/dev/upstream/run $(KERNEL:%=--kernel %) $(TESTS)

.PHONY: upstream-tests
