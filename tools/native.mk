# SPDX-License-Identifier: GPL-2.0
# Rules for C++ that runs outside the kernel. A flavour is one way to compile:
# SOURCE.cpp becomes build/FLAVOUR/SOURCE.o.

CXXFLAGS ?= -O2 -g
native-flags = -std=c++20 -Wall -Wextra -Wshadow -I. -MMD -MP

include gso/engine.mk

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %.cpp,build/$1/%.o,$2)
# $(call engine,FLAVOUR)
engine = $(patsubst %,build/$1/gso/%.o,$(gso-units) $(gso-vector-$(arch-$1)))

# $(eval $(call flavour,NAME,COMPILER,FLAGS[,ARCH])) also defines link-NAME.
define flavour
arch-$1 := $(or $4,$(shell uname -m))
link-$1 = $2 $3 $$(LDFLAGS) -o $$@ $$(filter %.o,$$^)
build/$1/%.o: %.cpp
	@mkdir -p $$(@D)
	@echo '  CXX     $$@'
	@$2 $$(native-flags) $3 $$(CPPFLAGS) $$(unit-flags) -c -o $$@ $$<
$$(call engine,$1): unit-flags = $$(gso-flags) $$(gso-flags-$$(basename $$(@F)))
-include $$(shell find build/$1 -name '*.d' 2>/dev/null)
endef

compile-bpf = clang -target bpf -O2 -g -fdebug-prefix-map='$(CURDIR)'=. -Wall -Werror \
	-I/usr/include/$(shell $(CC) -print-multiarch) -c -o $@ $<

sanitizers := -fsanitize=address,undefined -fno-sanitize-recover=all

$(eval $(call flavour,release,$(CXX),$(CXXFLAGS)))
$(eval $(call flavour,sanitized,$(CXX),-O1 -g1 $(sanitizers)))
