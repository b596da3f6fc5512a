# SPDX-License-Identifier: GPL-2.0

KDIR ?= /lib/modules/$(shell uname -r)/build
MAKEFLAGS += --no-print-directory --no-builtin-rules
.DELETE_ON_ERROR:
.SECONDARY:

module: ## build wirenic.ko against KDIR (the default)
	@tools/kbuild '$(KDIR)' '$(CURDIR)'

# module-6.1, module-6.12, module-debug, module-uml: for a guest, in build/kernel-NAME
module-%: FORCE
	@tools/guest/module $*

include tools/native.mk
include $(wildcard gso/*/build.mk tools/*/build.mk tools/*/*/build.mk selftests/build.mk kubernetes/build.mk)

kunit: ## run the KUnit suites on the debug kernel, or on KERNEL
	@tools/vm --bare --kernel $(or $(KERNEL),debug) --cpus 1 -- kunit/run

lint: $(addprefix lint-,format shell ci layers checkpatch kernel tidy) ## run every linter

lint-%: FORCE
	@tools/dev/lint $*

test: ## install what is missing, then lint, build and test everything
	@tools/dev/test

clean: ## remove all that was built, except cached kernels
	rm -rf build driver/compat/probed.h modules.order Module.symvers
	find . \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o -name '*.mod.c' \
		-o -name '.*.cmd' -o -name '.*.d' \) -not -path './.git/*' -delete

help: ## list the targets
	@sed -nE 's/^([a-z0-9-]+):.* ## /\1\t/p' $(MAKEFILE_LIST) | expand -t 20

.PHONY: module kunit lint test clean help FORCE
