# SPDX-License-Identifier: GPL-2.0

demo: build/link_wirenic.so build/selftest-helper ## compare veth and wirenic in a throwaway VM
	@tools/need iperf3
	@echo 'Booting a stock Linux 6.12 with the module'
	@tools/vm --counted 0 --real-idle --timeout 600 -- tools/demo/compare

test-demo: build/link_wirenic.so build/selftest-helper
	@$(MAKE) -s demo | awk -f tools/demo/check.awk

.PHONY: demo test-demo
