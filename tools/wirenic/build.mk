# SPDX-License-Identifier: GPL-2.0

# $(call command-units,PATTERNS)
command-units = $(wildcard $(patsubst %,tools/wirenic/%.cpp,$1))
command-sources := $(filter-out tools/wirenic/tests/%,$(call command-units,*/*))
netlink-client := $(call command-units,plumbing/netlink)
compression-libraries := -larchive -llz4 -lz -lzstd
command-objects := $(call objects,release,$(command-sources))

tools: build/wirenic ## build the command and the iproute2 plugin, in build/

command-packages:
	@tools/need g++ libarchive-dev libbz2-dev libcli11-dev liblz4-dev liblzma-dev libzstd-dev \
		nlohmann-json3-dev rapidjson-dev zlib1g-dev

$(command-objects) $(call engine,release): | command-packages

# The large template libraries are here, and nothing that needs speed.
$(call objects,release,$(call command-units,cli/* plumbing/json_tree */json)): unit-flags = -O0 -g0

build/wirenic: $(command-objects) $(call engine,release)
	@echo '  LINK    $@'
	@$(call link-statically,-lbpf $(compression-libraries),-lelf -lbz2 -llzma -lzstd -lz)

segment-sources := $(filter-out %/capture.cpp %/recording.cpp, \
	$(call command-units,capture/* $(addprefix plumbing/,output stop_request text) \
		tests/capture_file tests/capture_packets))
profile-sources := $(call command-units,settings/* profiles/* \
	$(addprefix plumbing/,columns json_tree output text text_file))
# The simulated sweeps spend their time in these.
sweep-core := $(call command-units,settings/values sweep/changes sweep/evidence)
command-test-objects := $(call bundles,sanitized,tested,$(filter-out $(sweep-core), \
	$(segment-sources) $(profile-sources) $(tap-main) \
	$(call command-units,links/new_link plumbing/signals tests/*_test \
		$(addprefix check/,culprit fault packet_flow report roles rule_text skb_state symbol) \
		$(addprefix sweep/,coverage descendants diagnose json junit keeper kernel_log lookahead \
			markdown merge narrow plan process refusals report reproduce))))

$(command-test-objects): unit-flags = -O0
$(command-test-objects) $(call objects,sanitized,$(sweep-core)): | command-packages need-gtest

build/sanitized/command-test: $(command-test-objects) $(call engine,sanitized) \
		$(call objects,sanitized,$(sweep-core) $(packet-builder))
	@echo '  LINK    $@'
	@$(link-sanitized) -lgtest $(compression-libraries)

test-command: build/sanitized/command-test ## test the command's logic natively, under ASan and UBSan
	@$<

fuzzed-segment := $(call bundles,fuzzed,segment,$(segment-sources))
fuzzed-profiles := $(call bundles,fuzzed,profiles,$(profile-sources))
$(eval $(call fuzzer,capture-file,tools/wirenic/tests/capture_fuzz.cpp $(packet-builder),$(compression-libraries)))
$(eval $(call fuzzer,profile-file,tools/wirenic/tests/profile_fuzz.cpp))
build/fuzz/capture-file: $(fuzzed-segment)
build/fuzz/profile-file: $(fuzzed-profiles)
$(fuzzed-profiles): unit-flags = -O0
$(fuzzed-segment) $(fuzzed-profiles): | command-packages need-libfuzzer

selftest-packages += iperf3 iputils-ping jq nftables socat tcpdump

include examples/build.mk

.PHONY: tools command-packages test-command
