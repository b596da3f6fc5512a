# SPDX-License-Identifier: GPL-2.0

SOAK_SECONDS ?= 1200
MALFORMED_PACKETS ?= 200000
SEED ?= 1

stress-objects := $(call bundles,release,stress,$(wildcard selftests/stress/helper/*.cpp) \
	$(packet-builder) $(addprefix selftests/helper/,options.cpp system.cpp))

build/stress-helper: $(stress-objects) $(call objects,release,$(netlink-client))
	@echo '  LINK    $@'
	@$(link-statically)

$(stress-objects): | selftest-build-packages
$(stress-objects): unit-flags = -O1 -g0

stress-helpers: build/stress-helper selftest-helpers tools
	@tools/need linuxptp nftables util-linux

# Only what needs the debug kernel runs there, since it is ten times slower.
test-stress: stress-helpers ## a short seeded soak, malformed packets and isolation
	@tools/vm --bare --kernel debug --parallel -- selftests/run $(addprefix stress/,malformed descriptors resize profiles soak)
	@tools/vm --bare --kernel 6.12 -- selftests/run $(addprefix stress/,isolation loops pages stuck)

# $(call on-debug,SECONDS,TESTS)
on-debug = tools/vm --bare --kernel debug --cpus 4 --parallel --timeout $$(($1 + 300)) -- env WIRENIC_TIMEOUT=$$(($1)) \
	SEED=$(SEED) SOAK_SECONDS=$(SOAK_SECONDS) MALFORMED_PACKETS=$(MALFORMED_PACKETS) \
	DESCRIPTOR_ROUNDS=1000 PROFILE_REQUESTS=1000 REWRITTEN_BYTES=8000000 FAILING_REQUESTS='rings channels open create' \
	selftests/run $(addprefix stress/,$2)

soak-malformed: stress-helpers
	@$(call on-debug,1800 + $(MALFORMED_PACKETS) / 20,malformed descriptors)

soak-churn: stress-helpers
	@$(call on-debug,1800 + $(SOAK_SECONDS),loops pages resize stuck profiles soak)

soak: soak-malformed soak-churn ## the stress tests in full, on the debug kernel: about an hour

.PHONY: stress-helpers test-stress soak soak-malformed soak-churn
