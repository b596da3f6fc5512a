# SPDX-License-Identifier: GPL-2.0
# Each example is built twice: as it stands, and with MENDED defined.

example-forms = $(foreach form,faulty mended,build/examples/$(form)/$1)
example-programs := build/examples/probe $(call example-forms,padding) \
	$(patsubst %.c,build/%.o,$(wildcard examples/kernel/*.bpf.c)) \
	$(foreach source,$(wildcard examples/*.bpf.c),$(call example-forms,$(notdir $(source:.c=.o))))

examples: tools $(example-programs) ## build the mistakes that veth hides, for examples/run

example-packages:
	@tools/need g++ clang libbpf-dev iproute2

$(example-programs) build/release/examples/probe.o: | example-packages

define compile-example-bpf
@mkdir -p $(@D)
@echo '  BPF     $@'
@clang -target bpf -O2 -Wall -Wextra -idirafter /usr/include/$$($(CXX) -dumpmachine) $1 -c -o $@ $<
endef

build/examples/kernel/%.bpf.o: examples/kernel/%.bpf.c examples/packet.bpf.h
	$(call compile-example-bpf,)

define example-form
build/examples/$1/%.bpf.o: examples/%.bpf.c examples/packet.bpf.h
	$$(call compile-example-bpf,$2)

build/examples/$1/padding: examples/padding.cpp
	@mkdir -p $$(@D)
	@echo '  CXX     $$@'
	@$$(CXX) $$(native-flags) $$(CXXFLAGS) $2 -Wl,--as-needed -o $$@ $$<
endef

$(eval $(call example-form,faulty,))
$(eval $(call example-form,mended,-DMENDED))

build/examples/probe: build/release/examples/probe.o
	@mkdir -p $(@D)
	@echo '  LINK    $@'
	@$(link-release) -Wl,--as-needed

selftests selftests-6.1 selftests-6.12: examples

.PHONY: examples example-packages
