# SPDX-License-Identifier: GPL-2.0

include gso/tests/sources.mk

FUZZ_SECONDS ?= 600
FUZZ_RUNS ?= 20000

# Random addresses would steer the search, through the stack's depth and the vptr check's cache.
fuzz-flags := -fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth -fno-sanitize=vptr \
	-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION

$(eval $(call flavour,fuzzed,clang++,-O1 -g1 $(sanitizers) $(fuzz-flags)))

# $(eval $(call fuzzer,NAME,SOURCES[,LIBRARIES])) adds build/fuzz/NAME to both
# targets below. SOURCES define the functions of fuzz.hpp; the engine is linked in.
define fuzzer
fuzz test-fuzz: build/fuzz/$1
build/fuzz/$1: $$(call objects,fuzzed,gso/fuzz/entry.cpp $2) $$(call engine,fuzzed)
	@mkdir -p $$(@D)
	@$$(link-fuzzed) -fsanitize=fuzzer $3
$$(call objects,fuzzed,gso/fuzz/entry.cpp $2) $$(call engine,fuzzed): | need-libfuzzer
endef

# Coverage of the checks would only slow the search and lead it astray.
fuzz-checks := gso/fuzz/input.cpp $(engine-harness)
$(call objects,fuzzed,$(fuzz-checks)): unit-flags = -O2 -fno-sanitize=fuzzer-no-link,undefined

$(foreach name,headers segment fragment coalesce steer rules, \
	$(eval $(call fuzzer,$(name),gso/fuzz/$(name).cpp $(fuzz-checks))))

fuzz: ## run each fuzz target for FUZZ_SECONDS (600)
	@gso/fuzz/run --seconds $(FUZZ_SECONDS) $^

test-fuzz: ## run each fuzz target briefly, from a fixed seed
	@gso/fuzz/run --runs $(FUZZ_RUNS) $^

need-libfuzzer:
	@tools/need clang libclang-rt-dev libstdc++-12-dev

.PHONY: fuzz test-fuzz need-libfuzzer
