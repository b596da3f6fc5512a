#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The mistakes in examples/. Each passes on veth and fails under the sweep, which names the setting;
# mended, it passes. WIRENIC_ALL_PROFILES=1 sweeps every profile, and not just those that matter.

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
need_commands tc
[[ -x $build/examples/probe ]] || skip_all "run 'make examples' first"
run=$here/../examples/run

# mistake EXAMPLE PROFILE CAUSE FAILURE PLACE
mistake() {
	local faulty=(--profiles "$2") mended=(--profiles "$2,worst-case") place=$5

	[[ -z ${WIRENIC_ALL_PROFILES-} ]] || faulty=() mended=()
	# Where the check cannot run, the sweep says so, and still names the cause.
	[[ -e /sys/kernel/btf/vmlinux && $HOSTTYPE == x86_64 ]] || place='not found: '
	check "$1: passes on veth" "$run" "$1" faulty veth
	check "$1: the sweep names $3" "${around[@]}" refuses "Cause: $3"$'\n'"  profiles .*$4.*  place +$place" \
		"${inside[@]}" wirenic sweep "${faulty[@]}" -- "$run" "$1" faulty
	check "$1: mended, it passes" wirenic sweep "${mended[@]}" -- "$run" "$1" mended
}

around=() inside=()
mistake unpulled gve 'rx-layout paged' 'let a denied message through' 'not found: no skb broke a rule'
mistake padding default 'pad zero' 'saw 18 bytes' 'not found: no skb broke a rule'
mistake decap e1000e 'gro on' 'audit_over_mtu' 'BPF program decapsulate .*: gso-size'
# The kernel warns only once unless the sweep re-arms it, and "ip netns exec" hides debugfs.
setup_ns A
around=(expecting_csum_failures) inside=(ip netns exec "$A")
mistake stale-csum default 'rx-csum complete' 'hw csum failure' 'BPF program translate .*: csum-complete'
