# SPDX-License-Identifier: GPL-2.0

$(eval $(call flavour,covered,$(CXX),-O0 -g --coverage))

# Only the engine is instrumented, so the suites need no second compilation.
build/covered/engine-test: $(call engine-suites,sanitized) $(call objects,sanitized,$(engine-harness)) \
			   $(call engine,covered)
	@$(link-covered) $(sanitizers) -lgtest

coverage-engine: build/covered/engine-test
	@find build/covered -name '*.gcda' -delete
	@$< >build/covered/tests.log
	@tools/dev/coverage/report gso 95 build/covered

# Those that reach what KUnit cannot. The others are slow on this kernel and add little.
covering-tests ?= capture command link stress/malformed stress/resize \
	stress/soak
gcov-objects := build/kernel-debug-gcov/driver

coverage-driver: stress-helpers
	@tools/need $(selftest-packages)
	@tools/guest/module debug-gcov WIRENIC_GCOV=y
	@find $(gcov-objects) -name '*.gcda' -delete
	@tools/vm --bare --kernel debug --no-load --nics --timeout 3600 --out $(gcov-objects) -- \
		tools/dev/coverage/guest $(covering-tests)
	@tools/dev/coverage/report driver 85 $(gcov-objects)

coverage: coverage-engine coverage-driver ## measure line coverage of gso/ and driver/

.PHONY: coverage coverage-engine coverage-driver
