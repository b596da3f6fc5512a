#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# xskxceiver.sh PROGRAMS [OPTION...]: the kernel's AF_XDP test, set up as its test_xsk.sh does.
# shellcheck source=selftests/lib.sh
. "${0%/*}/../../../selftests/lib.sh"

xskxceiver=$1/xskxceiver options=("${@:2}")

# Such a kernel completes invalid descriptors, and takes with them the rest of their packet.
reclaims=''
if grep -qs reclaim_descs /sys/kernel/btf/vmlinux; then
	echo "# This kernel completes invalid descriptors, so the test is made to expect that"
	xskxceiver+=-all-complete reclaims=yes
fi

# excuse CASE RECEIVER: prints why no driver could pass it.
excuse() {
	if [[ $1 == HW_SW_MAX_RING_SIZE && $2 != near ]]; then
		echo "it sends nothing unless both sockets share a UMEM"
	elif [[ $reclaims && $1 == @(*INV_DESC_MULTI_BUFF|TOO_MANY_FRAGS) ]]; then
		echo "its invalid packet has no end, so this kernel discards the next one too"
	else
		return 1
	fi
}

# each_case NAME RECEIVER [OPTION...]
each_case() {
	local line why said=''

	in_ns "$A" "$xskxceiver" -i near -i "$2" -m zc "${options[@]}" "${@:3}" &>"$tmp/cases" || true
	while IFS= read -r line; do
		case $line in
		'ok '*'# SKIP '*) skip "$1" "${line#*SKIP }" ;;
		'ok '*) pass "$1: ${line##* }" ;;
		'not ok '*)
			if why=$(excuse "${line##* }" "$2"); then
				skip "$1: ${line##* }" "$why"
			else
				fail "$1: ${line##* }" "$said"
			fi
			;;
		*) said+=$line$'\n' && continue ;;
		esac
		said=''
	done <"$tmp/cases"
	check "$1: it runs to its end" prints '# Totals' cat "$tmp/cases"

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
