# SPDX-License-Identifier: GPL-2.0

include gso/tests/sources.mk

bench-programs := copy dpdk report udp xsk

bench: $(bench-programs:%=build/bench-%) tools ## measure speed beside the kernel, veth and DPDK; PARTS, KERNEL and RUNS choose
	@tools/need gnuplot-nox iperf3 iputils-ping procps
	@KERNEL='$(KERNEL)' RUNS='$(RUNS)' tools/dev/bench/run $(PARTS)

bench-packages:
	@tools/need g++ libdpdk-dev libgsl-dev libxdp-dev nlohmann-json3-dev pkgconf

$(bench-programs:%=build/release/tools/dev/bench/%.o): | bench-packages

# DPDK's checksums are inline, so they get the best that the compiler can do for this CPU.
dpdk-flags = $(patsubst -I%,-isystem%,$(shell pkg-config --cflags libdpdk)) -DALLOW_EXPERIMENTAL_API
build/release/tools/dev/bench/dpdk.o: unit-flags = $(dpdk-flags) -O3 -march=native
build/bench-dpdk: libraries = $(shell pkg-config --libs libdpdk)
build/bench-report: libraries = -lgsl
build/bench-xsk: libraries = -lxdp
build/bench-copy build/bench-dpdk: $(call engine,release)

$(bench-programs:%=build/bench-%): build/bench-%: build/release/tools/dev/bench/%.o
	@$(link-release) $(libraries)

bench-segment: build/bench-segment build/wirenic ## measure how the time and memory of 'wirenic segment' grow
	@$^

build/bench-segment: $(call objects,release,tools/dev/bench/segment.cpp \
		tools/wirenic/tests/capture_packets.cpp $(packet-builder))
	@$(link-release)

bench-sweep: tools examples ## measure 'wirenic sweep --jobs 2' beside the plain sweep; RUNS chooses
	@tools/need iputils-ping
	@RUNS='$(RUNS)' tools/dev/bench/sweep

.PHONY: bench-sweep bench bench-packages bench-segment
