# SPDX-License-Identifier: GPL-2.0

selftest-packages += linuxptp socat iproute2 ethtool kmod procps tshark isc-dhcp-client dnsmasq-base
selftest-packages += jq nftables iptables iputils-ping

selftest-objects := $(call bundles,release,helper,$(wildcard selftests/helper/*.cpp)) \
	$(call objects,release,$(netlink-client))
selftest-programs := $(patsubst selftests/bpf/%.c,build/bpf/%.o,$(wildcard selftests/bpf/*.c))

selftest-build-packages:
	@tools/need g++ clang libbpf-dev libxdp-dev libelf-dev zlib1g-dev

$(selftest-objects) $(selftest-programs): | selftest-build-packages
# They compile in half the time, and an emulator hides the difference.
$(selftest-objects): unit-flags = -O1 -g0

build/bpf/%.o: selftests/bpf/%.c $(wildcard selftests/bpf/*.h)
	@mkdir -p $(@D)
	@echo '  BPF     $@'
	@$(compile-bpf)

build/selftest-helper: $(selftest-objects)
	@echo '  LINK    $@'
	@$(call link-statically,-lbpf,-lelf -lz)

selftest-helpers: build/selftest-helper $(selftest-programs) ## build what the selftests need beside the tools

selftest-tools: selftest-helpers tools
	@tools/need $(selftest-packages)

# selftests-6.1, selftests-6.12; TESTS="NAME..." chooses scripts.
selftests-%: selftest-tools FORCE
	@selftests/run-in-vm --kernel $* --cpus 1 -- $(TESTS)

# These test the command and its profiles, which are the same on every kernel.
command-selftests := check-limits check-stock command-manual control drivers learn mistakes \
	profile-files segment sweep sweep-coverage sweep-quirks

driver-selftests-%: selftest-tools FORCE
	@selftests/run-in-vm --kernel $* --cpus 1 -- \
		$(filter-out $(command-selftests),$(notdir $(basename $(wildcard selftests/*.sh))))

selftests: $(if $(KERNEL),selftest-tools,selftests-6.1 selftests-6.12) ## run the selftests on both stock kernels, or on KERNEL
ifneq ($(KERNEL),)
	@tools/guest/lacks $(KERNEL)
	@selftests/run-in-vm --kernel $(KERNEL) -- $(TESTS)
endif

# NICS="rtl8139 bond" chooses lower devices.
differential: selftest-tools ## compare an uplink with macvlan on five NICs and a bond, on 6.12 or KERNEL
	@selftests/differential/run-all '$(KERNEL)' $(NICS)

test-control: selftest-tools ## compare what the profiles and QEMU's four NICs refuse and reset, on 6.12 or KERNEL
	@tools/vm --bare $(if $(KERNEL),--kernel '$(KERNEL)') --cpus 1 \
		$(addprefix --nic ,e1000 e1000e virtio-net vmxnet3) -- \
		env WIRENIC_EVERY_REQUEST=1 selftests/run control

test-drivers: selftest-tools test-control ## compare the profiles with QEMU's four NICs at every frame size, on 6.12 or KERNEL
	@tools/vm --bare $(if $(KERNEL),--kernel '$(KERNEL)') --cpus 1 --timeout 1800 \
		$(addprefix --nic ,virtio-net e1000 e1000e virtio-net vmxnet3) -- \
		env WIRENIC_EVERY_SIZE=1 WIRENIC_TIMEOUT=1700 selftests/run drivers

# The selftests run load.sh on one CPU.
test-load: selftest-tools ## compare losses with veth's on four CPUs, and in little memory, on 6.12 or KERNEL
	@tools/vm --bare --kernel $(or $(KERNEL),6.12) --cpus 4 -- selftests/run load
	@tools/vm --bare --kernel $(or $(KERNEL),6.12) --cpus 1 --memory 256 -- selftests/run load/jumbo
	@tools/vm --bare --kernel $(or $(KERNEL),6.12) --cpus 4 --memory 256 -- selftests/run load/jumbo

# A lockdown cannot be undone, and the debug kernel has no probes.
test-check-refusals: selftest-tools ## see "wirenic check" refuse under lockdown and without probes
	@tools/vm --bare --kernel $(or $(KERNEL),6.12) --cpus 1 -- selftests/run check/lockdown
	@tools/vm --bare --kernel debug --cpus 1 -- selftests/run check/no-probes

# Those that send traffic, and neither sweep, check nor unload the module.
sound-selftests := burst capture coalesce differential dma faults fcoe features field filter flow \
	fragment fragment-refused ip-csum layout like-veth load mac napi offload profile-frames \
	profile-xdp receive reset rss sctp steering time tunnel uplink uplink-down uplink-stacked \
	uplink-up vlan xdp xsk

test-checked: selftest-tools examples ## run the selftests, Docker and the CNI plugins under "wirenic check", on 6.12 or KERNEL
	@tools/vm --bare --kernel $(or $(KERNEL),6.12) --cpus 2 --nics --timeout 3600 -- \
		selftests/check/sound-traffic 'profile default' $(sound-selftests)
	@selftests/users/run-all --checked '$(KERNEL)' cni docker overlay podman

.PHONY: test-checked test-check-refusals test-control test-load test-drivers differential selftest-build-packages selftest-helpers selftest-tools selftests

-include selftests/stress/build.mk selftests/survey/build.mk selftests/users/build.mk
