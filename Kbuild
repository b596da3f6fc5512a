# SPDX-License-Identifier: GPL-2.0

include $(src)/gso/engine.mk

gso-arch-$(CONFIG_X86_64) := x86_64
gso-arch-$(CONFIG_ARM64) := aarch64
gso-objects := $(patsubst %,gso/%.o,$(gso-units) $(gso-vector-$(gso-arch-y)))
driver-sources := $(filter-out %/probe.c %.mod.c,$(wildcard $(src)/driver/*.c $(src)/driver/*/*.c))
# "wirenic check" hooks the returns of functions from ftrace, in a way that x86-64 allows.
check-needs := $(CONFIG_X86_64)$(CONFIG_KPROBES_ON_FTRACE)$(CONFIG_KRETPROBE_ON_RETHOOK)
ifeq ($(check-needs)$(CONFIG_BPF_SYSCALL)-$(CONFIG_PREEMPT_RT),yyyy-)
ccflags-y += -DWIRENIC_HAS_CHECK
else
driver-sources := $(filter-out $(src)/driver/check/%,$(driver-sources))
endif
# The benchmark drives a lane directly, so it is linked in rather than given exports.
driver-sources += $(if $(WIRENIC_BENCH),$(wildcard $(src)/tools/dev/bench/kernel/*.c))
driver-objects := $(patsubst $(src)/%.c,%.o,$(sort $(driver-sources)))

obj-m := wirenic.o
wirenic-y := $(driver-objects) $(gso-objects)
obj-$(WIRENIC_KUNIT) += kunit/
obj-$(WIRENIC_PLANTED) += selftests/planted/

subdir-ccflags-y := -I$(src) -I$(src)/driver
GCOV_PROFILE := $(WIRENIC_GCOV)

# The engine takes the C compiler's flags, so that every mitigation and
# sanitizer matches, less those that only C knows. C++ debug information
# makes pahole fail, and the build then deletes the module.
gso-c-flags = $(_c_flags) $(modkern_cflags)
gso-c-only = -std=% -fplugin% -fconserve-stack $(CC_FLAGS_FTRACE) -g -gdwarf% \
	$(filter-out -Wa% -Wframe-larger-than%,$(filter -W%,$(gso-c-flags))) \
	$(if $(findstring neon,$@),-mgeneral-regs-only)

# objtool renumbers symbols and leaves COMDAT groups naming the wrong ones, so
# the linker would discard code. GCC can do without groups; clang's are removed.
gso-no-weak := $(if $(CONFIG_CC_IS_GCC),-fno-weak)
gso-ungroup = $(if $(CONFIG_CC_IS_GCC),,&& $(OBJCOPY) --remove-section=.group $@)

quiet_cmd_gso_cxx = CXX [M] $@
      cmd_gso_cxx = $(CC) -Wp,-MMD,$(depfile) $(filter-out $(gso-c-only),$(gso-c-flags)) \
	-g0 -Wall -Wextra $(gso-flags) $(gso-no-weak) $(gso-flags-$(basename $(@F))) \
	-c -o $@ $< $(gso-ungroup) $(cmd_objtool)

$(obj)/gso/%.o: $(src)/gso/%.cpp FORCE
	$(call if_changed_dep,gso_cxx)

# Distributions backport, so ask the compiler what the kernel has. The version only
# decides whether a failed probe means an older interface, or one that is unknown.
untested-kernel := $(shell [ $$(($(VERSION) * 256 + $(PATCHLEVEL))) -gt $$((7 * 256 + 1)) ] && echo 1)

quiet_cmd_probe = PROBE   $@
      cmd_probe = { $(CC) $(filter-out -Wp%,$(c_flags)) $(call cc-option,-ferror-limit=0) -w \
		-fsyntax-only $< 2>$@.log; :; } && \
	awk -F '[:(,]' -v untested=$(untested-kernel) -f $(src)/driver/compat/probe.awk $@.log $< \
		>$@ || exit 1; \
	if grep -q THE_IMPOSSIBLE $@; then cat $@.log >&2; exit 1; fi; rm $@.log

$(obj)/driver/compat/probed.h: $(src)/driver/compat/probe.c $(src)/driver/compat/probe.awk FORCE
	$(call if_changed,probe)

targets += driver/compat/probed.h
$(addprefix $(obj)/,$(driver-objects)): $(obj)/driver/compat/probed.h
# The KUnit module includes the driver's headers.
$(obj)/kunit: $(obj)/driver/compat/probed.h
