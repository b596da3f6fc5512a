#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Resets: what they do to the carrier and to traffic. refusals.sh has which changes cause one.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/pause.sh
. "$here/lib/pause.sh"
# shellcheck source=selftests/lib/uplink.sh
. "$here/lib/uplink.sh"

# ask END REQUEST...
ask() {
	namespace_of "$1"
	printf '%s\n' "${@:2}" | "$helper" control dev="$REPLY/$1" list=-
}

carriers_are() {
	prints "^$1 $1\$" echo "$(ip netns exec "$A" cat /sys/class/net/a0/carrier)" \
		"$(ip netns exec "$B" cat /sys/class/net/b0/carrier)"
}

carrier_changes() {
	namespace_of "$1"
	ip netns exec "$REPLY" cat "/sys/class/net/$1/carrier_changes"
}

delivers() {
	wait_up "$A" a0 && wait_up "$B" b0 && traffic tcp 4 bytes=50000 && holds "${CLEAN[@]}"
}

make_pair
check "a new link keeps its carrier through a change of MTU" prints 'changes=0' ask b0 'mtu 1400'

configure b0 reset-on mtu
before=$(carrier_changes a0)
check "with reset-msecs 0, the carrier is back when the request returns" \
	prints 'changes=2 carrier=on' ask b0 'mtu 1500'
check "and the peer keeps its own" prints "^$before$" carrier_changes a0
check "the reset is counted" counts b0 resets 1
check "the link then works" delivers

# The packets wait for a poll that is a second away.
on b0 ethtool -C b0 rx-usecs 1000000
observe run a="$A/a0" b="$B/b0" -- sh -c "$helper inject dev=$A/a0 mac=$B_MAC source=$A4 address=$B4 \
	count=10 >&2 && ip -n $B link set b0 mtu 1400"
expect "what was in flight is lost, and counted" 'status == 0' 'b.resets == 1' \
	'a.tx_drop_flushed + b.rx_frames == 10' 'a.tx_drop_flushed > 0'
on b0 ethtool -C b0 rx-usecs 0

configure a0 reset-on mtu
halt_a0
before=$(counter "$A" a0 tx_drop_flushed)
on a0 bash -c "echo >/dev/udp/$B4/9"
check "a paused end's packet is in BQL" refuses '' bql_is_idle a0
ip -n "$A" link set a0 mtu 1400
check "until the end is reset" bql_is_idle a0
check "which drops it" counts a0 tx_drop_flushed $((before + 1))
traffic udp 4 count=1 size=100 patience=10
expect "and ends the pause" "${CLEAN[@]}"
ip -n "$A" link set a0 mtu 1500

configure b0 reset-msecs 60000
ip -n "$B" link set b0 mtu 1500
check "with a time, both ends lose the carrier" carriers_are 0
ip_batch "$A" 'link set a0 down' 'link set a0 up'
check "which the peer cannot bring back" carriers_are 0
configure b0 pad garbage
check "nor can another setting" carriers_are 0
configure a0 reset-msecs 60000
ip -n "$A" link set a0 mtu 1400
configure a0 profile default
check "nor the end of the peer's own reset" carriers_are 0
ip -n "$A" link set a0 mtu 1500
configure b0 profile default
check "but a new profile ends the reset" carriers_are 1
bring_up a a0
check "and the link works" delivers

configure b0 reset-on up,mtu,channels reset-msecs 200
check "the carrier comes back by itself" prints 'changes=2 ' ask b0 'mtu 1400'
check "once, after changes that overlap" prints 'changes=1 ' ask b0 'mtu 1500 nowait' \
	'channels combined 2 nowait' await
check "and the link works with its new queues" delivers

ip_batch "$B" 'link add slow up type wirenic reset-on mtu reset-msecs 60000' \
	'link set slowp up' 'link set slow mtu 1400'
check "another link's longer reset does not delay it" prints 'changes=2 ' ask b0 'mtu 1400'
check "and is not cut short" prints 'NO-CARRIER' ip -n "$B" link show slow
ip -n "$B" link del slow

configure b0 reset-msecs 60000
ip_batch "$B" 'link set b0 down' 'link set b0 up'
check "reset-on up delays the carrier of a link that comes up again" carriers_are 0
ip -n "$A" link del a0
on a wirenic add a0 peer b0 netns "$B" profile e1000e reset-msecs 60000
ip -n "$A" link set a0 up
check "but not the first time" prints 'changes=1 carrier=on' ask b0 up
ip -n "$B" link set b0 down
configure b0 profile e1000 reset-msecs 60000
check "nor the first time under a new profile" prints 'changes=1 carrier=on' ask b0 up
check "a link can be deleted during a reset" ip_batch "$B" 'link set b0 mtu 1400' 'link del b0'

ip_batch "$B" 'link add lower up type dummy' \
	'link add b0 link lower up type wirenic reset-on mtu reset-msecs 200'
check "an uplink is reset too" prints 'changes=2 ' ask b0 await 'mtu 1400'

add_lower wirenic
add_uplink
configure a0 reset-on mtu reset-msecs 60000
ip -n "$A" link set a0 mtu 1400
inward udp "$A4" count=5 size=100 lossy
expect "and what its lower device then receives is lost, and counted" 'received == 0' \
	'a.rx_drop_lower == 5'
