# SPDX-License-Identifier: GPL-2.0

upstream-tests: tools ## run the kernel's own network selftests on wirenic and its rivals, on 6.12 or KERNEL
	@tools/dev/upstream/run $(KERNEL:%=--kernel %) $(DEVICES:%=--device %) \
		$(CASES:%=--case '%') $(if $(RESUME),--resume) $(TESTS)

.PHONY: upstream-tests
