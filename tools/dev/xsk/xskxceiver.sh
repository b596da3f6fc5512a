#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# xskxceiver.sh PROGRAMS [OPTION...]: the kernel's AF_XDP test, set up as its test_xsk.sh does.
# shellcheck source=selftests/lib.sh
. "${0%/*}/../../../selftests/lib.sh"

xskxceiver=$1/xskxceiver options=("${@:2}")

# Some stable kernels complete invalid descriptors, and still carry a test that forbids it.
fails_on_veth() {
	local number

	number=$("$xskxceiver" -l | sed -n "s/: $1\$//p") || true
	refuses 'Too many packets completed' in_ns "$A" "$xskxceiver" -i v0 -i v1 -m drv -t "$number"
}

# each_case NAME [OPTION...]
each_case() {
	local line

	in_ns "$A" "$xskxceiver" -i near -i far -m zc "${options[@]}" "${@:2}" &>"$tmp/cases" || true
	while IFS= read -r line; do
		case $line in
		'ok '*'# SKIP '*) skip "$1" "${line#*SKIP }" ;;
		'ok '*) pass "$1: ${line##* }" ;;
		'not ok '*)
			if fails_on_veth "${line##* }" >/dev/null; then
				skip "$1: ${line##* }" "the test is behind its kernel, and fails on veth too"
			else
				fail "$1: ${line##* }"
			fi
			;;
		esac
	done <"$tmp/cases"
	check "$1: it runs to its end" prints '# Totals' cat "$tmp/cases"
}

# For unaligned buffers
set_sysctl "" vm/nr_hugepages=64
setup_ns A
set_sysctl "$A" net/ipv6/conf/{all,default}/disable_ipv6=1
ip_batch "$A" "link add near up type wirenic peer name far" "link add v0 up type veth peer name v1" \
	"link set "{far,v1}" up"
each_case "zero-copy"

for end in near far; do
	ip netns exec "$A" tee /sys/class/net/$end/napi_defer_hard_irqs <<<2 >/dev/null
	ip netns exec "$A" tee /sys/class/net/$end/gro_flush_timeout <<<200000 >/dev/null
done
each_case "busy polling" -b

seen="direct=$(counter "$A" far rx_xsk_frames) sent=$(counter "$A" near tx_xsk_packets)"
expect "zero-copy was in use" 'direct > 0' 'sent > 0'
