#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# DPDK's AF_XDP driver forwards in zero-copy mode.
#
#   $A: a0 ---- m0 (testpmd) m1 ---- b0 :$B
# shellcheck source=selftests/lib.sh
. "${0%/*}/../../../selftests/lib.sh"

set_sysctl "" vm/nr_hugepages=160
make_chain
spawn "$M" stdbuf -oL dpdk-testpmd -l 0,1 --no-pci --in-memory -m 256 \
	--vdev net_af_xdp0,iface=m0 --vdev net_af_xdp1,iface=m1 \
	-- --total-num-mbufs 16384 --forward-mode io --stats-period 1000 &>"$tmp/testpmd"
testpmd=$!
until grep -q 'packet forwarding - ports=2' "$tmp/testpmd"; do
	kill -0 $testpmd || { fail "testpmd starts" "$(<"$tmp/testpmd")" && exit; }
	sleep 1
done

traffic tcp 4 bytes=2000000 a="$M/m0" b="$M/m1"
expect "testpmd forwards TCP in zero-copy mode" "${FINISHED[@]}" 'a.rx_frames > 1000' \
	'a.rx_xsk_frames == a.rx_frames' 'b.tx_xsk_packets > 1000'
