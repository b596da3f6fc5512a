# SPDX-License-Identifier: GPL-2.0

test-readme: tools ## run the README's examples in a guest
	@tools/dev/checks/readme

# test-build-6.1, test-build-6.12, test-build-clang, test-build-arm64
test-build-%: FORCE
	@tools/dev/checks/clean-build $*

test-portability: test-cross test-build-clang test-build-arm64 ## test-cross, and build the module with clang and for arm64

test-cfi: ## build a small kernel with clang's kCFI, and run iperf3 across the module there
	@tools/dev/checks/loads cfi

test-arm64: ## the same on a small arm64 kernel, with NEON
	@tools/dev/checks/loads arm64

test-kasan: module-debug
	@tools/dev/checks/instrumented

test-tooling: test-refusals test-elsewhere test-guest test-as-outside test-installed-vm test-layering test-judges ## test the build's refusals, tools/need, tools/vm, the lint of layers and the judges

test-as-outside test-installed-vm: tools

test-jobs: tools ## sweep in guests: side by side, in shards, and through a crash
	@tools/need jq
	@tools/dev/checks/jobs

test-refusals test-elsewhere test-guest test-as-outside test-installed-vm test-layering: test-%:
	@tools/dev/checks/$*

test-judges: $(addprefix test-judge-,$(notdir $(wildcard tools/dev/checks/judges/*)))

test-judge-%: FORCE
	@tools/dev/checks/judges/$*

.PHONY: test-jobs test-cfi test-arm64 test-tooling test-refusals test-elsewhere test-guest test-as-outside test-installed-vm test-layering test-judges test-readme test-portability test-kasan
