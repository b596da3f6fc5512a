#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The rules that drivers have for attaching XDP programs, as the profiles give them.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# "pass" has no frags support. "measure" has, and drops a frame that it does not see whole.
attach() {
	ip -n "$B" -force link set b0 xdpdrv pinned "$pins/$1"
}

detach_and_set_mtu() {
	ip -n "$B" link set b0 xdpdrv off
	set_mtu "$1"
}

make_pair wirenic numtxqueues 8 numrxqueues 8
load_bpf xdp
configure b0 profile ena
check "ena refuses XDP with all queues in use" refuses 'half of the queues' attach pass
on b0 ethtool -L b0 combined 4
set_mtu 3498
check "and takes it with half of them, at MTU 3498" attach pass
check "it then refuses more queues" refuses 'Invalid' on b0 ethtool -L b0 combined 5
check "and a larger MTU" refuses 'device maximum' ip -n "$B" link set b0 mtu 3499
detach_and_set_mtu 3499
check "at which it refuses a program with frags too" refuses 'MTU' attach measure

configure b0 profile i40e
check "i40e takes that one" attach measure
detach_and_set_mtu 3047
check "and no other above MTU 3046" refuses 'MTU' attach pass

configure b0 profile default xdp-max-mtu 3562 rx-align 13
set_mtu 3562
attach pass
traffic tcp 4 bytes=50000
expect "the largest frames pass a single-buffer program" "${CLEAN[@]}" 'wire.len_max == 3576' \
	'b.rx_xdp_pass == b.rx_frames'
