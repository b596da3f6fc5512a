# SPDX-License-Identifier: GPL-2.0

command-sources := $(wildcard tools/wirenic/*.cpp)
command-objects := $(call objects,release,$(command-sources))

tools: build/wirenic ## build the command and the iproute2 plugin, in build/

command-packages:
	@tools/need g++ libmnl-dev libpcap-dev libcli11-dev nlohmann-json3-dev

$(command-objects): | command-packages

# These two hold the large template libraries and nothing that needs speed.
$(call objects,release,tools/wirenic/main.cpp tools/wirenic/json.cpp): unit-flags = -O0 -g0

# Tests start the command hundreds of times under emulation, where relocating
# a shared libstdc++ takes longer than all else that it does.
build/wirenic: $(command-objects)
	@echo '  LINK    $@'
	@$(link-release) -static-libstdc++ -static-libgcc -Wl,--as-needed,--gc-sections -lmnl

.PHONY: tools command-packages
