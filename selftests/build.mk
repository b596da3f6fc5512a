# SPDX-License-Identifier: GPL-2.0

selftest-packages := iproute2 ethtool kmod tshark

# Static, because under emulation the dynamic linker costs more than most tests do.
build/selftest-helper: $(call objects,release,$(wildcard selftests/helper/*.cpp))
	@echo '  LD      $@'
	@$(link-release) -static -pthread

selftest-helpers: ## build what the selftests need beside the tools
	@tools/need g++
	@$(MAKE) -s build/selftest-helper

# selftests-6.1, selftests-6.12; TESTS="NAME..." chooses scripts.
selftests-%: selftest-helpers tools FORCE
	@tools/need $(selftest-packages)
	@selftests/run-in-vm --kernel $* -- $(TESTS)

selftests: selftests-6.1 selftests-6.12 ## run the selftests on both stock kernels

.PHONY: selftest-helpers selftests
