# SPDX-License-Identifier: GPL-2.0

demo: build/link_wirenic.so build/selftest-helper ## compare veth and wirenic in a throwaway VM
	@tools/need iperf3
	@kernel=$$(tools/guest/kernel $(KERNEL)) && echo "Booting Linux $$(cat "$$kernel/release") with the module"
	@tools/vm --bare $(KERNEL:%=--kernel %) --counted 0 --real-idle --timeout 600 -- tools/dev/demo/compare

test-demo: build/link_wirenic.so build/selftest-helper
	@$(MAKE) -s demo | awk -f tools/dev/demo/check.awk

.PHONY: demo test-demo
