# SPDX-License-Identifier: GPL-2.0

learn-packages:
	@tools/need clang libbpf-dev

# The command carries its BPF program inside it.
build/bpf/watch.bpf.o: tools/wirenic/learn/watch.bpf.c tools/wirenic/learn/shape.h | learn-packages
	@mkdir -p $(@D)
	@echo '  BPF     $@'
	@$(compile-bpf)

$(call objects,release,$(call command-units,learn/watch)): build/bpf/watch.bpf.o

learn-test-objects := $(call objects,sanitized,$(call command-units,learn/describe* learn/infer))
$(learn-test-objects): unit-flags = -O0
build/sanitized/command-test: $(learn-test-objects)

.PHONY: learn-packages
