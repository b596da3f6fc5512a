# SPDX-License-Identifier: GPL-2.0

hunt-objects := $(call objects,release,$(wildcard tools/dev/hunt/*.cpp))

hunt: build/hunt-report tools ## run the kernel's selftests that make veths, on veth and as veth; resumes
	@tools/dev/hunt/run $(KERNEL:%=--kernel %) $(LIMIT:%=--limit %) \
		$(if $(filter undefined,$(origin PROFILES)),,--profiles '$(PROFILES)') $(TESTS:%='%')

test-tooling: test-hunt

test-hunt: build/hunt-report
	@tools/need jq
	@tools/dev/hunt/test

hunt-packages:
	@tools/need g++ nlohmann-json3-dev

# It runs for a moment, and would take far longer to optimise.
$(hunt-objects): unit-flags = -O0 -g0
$(hunt-objects): | hunt-packages

build/hunt-report: $(hunt-objects)
	@$(link-release)

.PHONY: hunt test-hunt hunt-packages
