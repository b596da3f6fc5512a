# SPDX-License-Identifier: GPL-2.0
# Rules for C++ that runs outside the kernel. A flavour is one way to compile:
# SOURCE.cpp becomes build/FLAVOUR/SOURCE.o.

CXXFLAGS ?= -O2 -g
native-flags = -std=c++20 -Wall -Wextra -Wshadow -I. -MMD -MP

include gso/engine.mk

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %.cpp,build/$1/%.o,$2)
# $(call bundles,FLAVOUR,NAME,SOURCES): one object for each folder of SOURCES. Most of a test's
# compiling goes on the standard headers, and a bundle reads them once.
bundles = $(foreach folder,$(sort $(dir $3)), \
	$(call bundle,build/$1/$(folder)$2.bundle.o,$(filter $(wildcard $(folder)*.cpp),$3)))
bundle = $(eval $1: $2)$(eval $1: members := $(sort $2))$1
# $(call engine,FLAVOUR)
engine = $(patsubst %,build/$1/gso/%.o,$(gso-units) $(gso-vector-$(arch-$1)))

# $(eval $(call flavour,NAME,COMPILER,FLAGS[,ARCH])) also defines link-NAME.
define flavour
arch-$1 := $(or $4,$(shell uname -m))
compile-$1 = $2 $$(native-flags) $3 $$(CPPFLAGS) $$(unit-flags) -c -o $$@
link-$1 = $2 $3 $$(LDFLAGS) -o $$@ $$(filter %.o,$$^)
build/$1/%.o: %.cpp
	@mkdir -p $$(@D)
	@echo '  CXX     $$@'
	@$$(compile-$1) $$<
build/$1/%.bundle.o:
	@mkdir -p $$(@D)
	@echo '  CXX     $$@'
	@{ $$(foreach member,$$(members),echo '#line 1 "$$(member)"' && cat $$(member);) } >$$(@:.o=.cpp)
	@$$(compile-$1) -iquote $$(dir $$(firstword $$(members))) $$(@:.o=.cpp)
$$(call engine,$1): unit-flags = $$(gso-flags) $$(gso-flags-$$(basename $$(@F)))
-include $$(shell find build/$1 -name '*.d' 2>/dev/null)
endef

# $(call link-statically,LIBRARIES,THEIR OWN LIBRARIES): the program is then one file to copy, and
# starts fast under emulation, where the dynamic linker costs more than most tests do. Many
# distributions have no static libraries, and get the shared ones.
link-statically = $(link-release) -static-pie -pthread -Wl,--gc-sections $1 $2 2>/dev/null || \
	{ $(link-release) -pthread -static-libstdc++ -static-libgcc -Wl,--gc-sections $1 && \
	  echo '$@ needs shared libraries, because it could not be linked statically'; }

compile-bpf = clang -target bpf -O2 -g -fdebug-prefix-map='$(CURDIR)'=. -Wall -Werror \
	-I/usr/include/$(shell $(CC) -print-multiarch) -c -o $@ $<

sanitizers := -fsanitize=address,undefined -fno-sanitize-recover=all

$(eval $(call flavour,release,$(CXX),$(CXXFLAGS)))
$(eval $(call flavour,sanitized,$(CXX),-O1 -g1 $(sanitizers)))
