# SPDX-License-Identifier: GPL-2.0

test-xsk: selftest-tools ## the kernel's xskxceiver and DPDK's testpmd, in zero-copy mode on 6.12 or KERNEL
	@tools/dev/xsk/run $(KERNEL)

test-dma: selftest-tools ## DMA and zero-copy through bounce buffers, on the debug kernel or KERNEL
	@selftests/run-in-vm --kernel $(or $(KERNEL),debug) --cpus 1 --append swiotlb=force -- dma xsk

.PHONY: test-xsk test-dma
