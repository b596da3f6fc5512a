# SPDX-License-Identifier: GPL-2.0

include gso/tests/sources.mk

# Any GoogleTest program links this, and -lgtest, to print TAP.
tap-main := gso/tests/tap_main.cpp
# $(call engine-suites,FLAVOUR)
engine-suites = $(call bundles,$1,suites,$(wildcard gso/tests/*_test.cpp) gso/tests/expect.cpp $(tap-main))

# $(eval $(call engine-test,FLAVOUR,PREREQUISITE,LIBRARIES)) makes build/FLAVOUR/engine-test.
# Optimizing the suites would take far longer than running them does.
define engine-test
build/$1/engine-test: $$(call engine-suites,$1) $$(call objects,$1,$$(engine-harness)) $$(call engine,$1)
	@$$(link-$1) $3
$$(call engine-suites,$1): unit-flags = -O0
$$(call engine-suites,$1) $$(call objects,$1,$$(engine-harness)) $$(call engine,$1): | $2
endef

$(eval $(call engine-test,sanitized,need-gtest,-lgtest))

test-engine: build/sanitized/engine-test ## test the engine natively, under ASan and UBSan
	@$<

need-gtest:
	@tools/need g++ libgtest-dev

googletest := /usr/src/googletest/googletest

define cross-test
$(call flavour,$1,$1-linux-gnu-g++,-O2 -isystem $(googletest)/include,$1)
$(call engine-test,$1,need-cross,)
build/$1/engine-test: build/$1/gtest.o
build/$1/gtest.o: | need-cross
	@mkdir -p $$(@D)
	@echo '  CXX     $$@'
	@$1-linux-gnu-g++ -I$(googletest) -I$(googletest)/include -c -o $$@ \
		$(googletest)/src/gtest-all.cc
endef

cross-arches := aarch64 s390x
$(foreach arch,$(cross-arches),$(eval $(call cross-test,$(arch))))

test-cross: $(cross-arches:%=build/%/engine-test) ## test the engine on arm64 and big-endian s390x
	@for arch in $(cross-arches); do \
		qemu-$$arch -L /usr/$$arch-linux-gnu build/$$arch/engine-test || exit; done

need-cross:
	@tools/need googletest qemu-user $(cross-arches:%=g++-%-linux-gnu)

.PHONY: test-engine test-cross need-gtest need-cross
