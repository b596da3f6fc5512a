#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# xskxceiver.sh PROGRAMS: the kernel's AF_XDP test, set up as its test_xsk.sh does. What it says is
# left in /run/out for "judge".
# shellcheck source=selftests/lib.sh
. "${0%/*}/../../../selftests/lib.sh"

xskxceiver=$1/xskxceiver out=/run/out

# Such a kernel completes invalid descriptors, and takes with them the rest of their packet.
if grep -qs reclaim_descs /sys/kernel/btf/vmlinux; then
	echo "# This kernel completes invalid descriptors, so the test is made to expect that"
	xskxceiver+=-all-complete
	touch "$out/reclaims"
fi
kernel_at_least 6 6 || touch "$out/single-buffer"
# It names no case that it skips. Listing ends with a status that means nothing here.
"$xskxceiver" -l >"$out/cases" || true

# each_case NAME RECEIVER [OPTION...]
each_case() {
	in_ns "$A" "$xskxceiver" -i near -i "$2" -m zc "${@:3}" &>"$out/$1.log" || true
	seen="direct=$(counter "$A" "$2" rx_xsk_frames) sent=$(counter "$A" near tx_xsk_packets)"
	expect "$1: zero-copy was in use" 'direct > 0' 'sent > 0'
	# The test leaves its programs attached.
	ip -n "$A" link del near
}

add_pair() {
	ip_batch "$A" "link add near up type wirenic peer name far" "link set far up"
}

# For unaligned buffers
set_sysctl "" vm/nr_hugepages=64
setup_ns A
set_sysctl "$A" net/ipv6/conf/{all,default}/disable_ipv6=1

add_pair
each_case "two ends" far

# As hardware is tested: one port, whose frames come back to it.
add_pair
ip -n "$A" link set far mtu 9000
in_ns "$A" tc -batch - <<-END
	qdisc replace dev far root pfifo limit 10000
	qdisc add dev far ingress
	filter add dev far ingress matchall action mirred egress redirect dev far
END
each_case "looped back" near

add_pair
for end in near far; do
	ip netns exec "$A" tee /sys/class/net/$end/napi_defer_hard_irqs <<<2 >/dev/null
	ip netns exec "$A" tee /sys/class/net/$end/gro_flush_timeout <<<200000 >/dev/null
done
each_case "busy polling" far -b
