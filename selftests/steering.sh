#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Rules, RSS contexts and hash fields, on b0. Without a rule, all goes to queue 0.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

rule() {
	on b0 ethtool -N b0 flow-type "$@"
}

# says REGEX COMMAND...: Debian 12's ethtool exits with 0 when a change by -N is refused.
says() {
	prints "$@" >/dev/null || refuses "$@"
}

# all_in QUEUE: the condition that it took every frame. The counters may see more than the wire
# did, such as the resets that answer late ACKs.
all_in() {
	echo "b.rx_queue_$1_frames == b.rx_frames && b.rx_frames >= wire.frames"
}

matching() {
	rule tcp4 dst-port 5000 action 1 loc 9
	rule udp6 src-ip 2001:db8:: m ::ff dst-port 5000 m 0xf action 2 loc 8
	rule udp4 dst-port 5000 action 3 loc 7
	rule udp4 vlan 7 m 0xf000 action 2 loc 6
	check "-n lists them" prints 'Total 4 rules.*Filter: 6.*Dest port: 5000.*queue 1' on b0 ethtool -n b0

	traffic tcp 4 port=5000 bytes=100000
	expect "a rule steers all of a TSO packet's frames" "${CLEAN[@]}" a.tx_tso_packets "$(all_in 1)"
	traffic udp 6 port=5007
	expect "a mask widens a rule" "${CLEAN[@]}" "$(all_in 2)"
	traffic udp 6 port=5008
	expect "and no further" "${CLEAN[@]}" "$(all_in 0)"
	inject 4 port=5000 size=3000 mss=1000
	expect "fragments have no ports" 'wire.frames > 2' "$(all_in 0)"
	inject 4 port=5000 vlan=7
	expect "the lowest location wins, and a tag is matched" wire.frames "$(all_in 2)"
	rule ether src "$A_MAC" proto 0x800 action 1 loc 7
	traffic udp 4 port=5000
	expect "an Ethernet rule replaces the one at its location" "${CLEAN[@]}" "$(all_in 1)"

	rule udp4 dst-port 5000 action -1 loc 0
	inject 4 port=5000 count=5
	expect "a drop is the receiver's" 'a.tx_frames == 5' 'a.drops == 0' 'b.rx_drop_rule == 5' \
		'b.rx_frames + wire.frames == 0'
	on b0 ethtool -N b0 delete 0
	inject 4 port=5000 count=5
	expect "and ends with its rule" 'wire.frames == 5'
}

refusals() {
	check "a queue in use cannot go" refuses 'ntuple|Invalid' on b0 ethtool -L b0 combined 2
	check "a rule needs its queue" says Invalid rule tcp4 action 4
	check "and its context" says Invalid rule tcp4 context 9
	check "a twin is refused" says exists rule tcp4 dst-port 5000 action 2
	check "so is user-def" says Invalid rule tcp4 user-def 1 action 0
	check "and location 256" says Invalid rule tcp4 action 0 loc 256
	check "the log has the reason" prints "b0: a rule's location is 0 to 255" dmesg
	check "left to the driver, a rule comes last" prints 'ID 255' rule ip6 l4proto 58 action 0
	features b0 ntuple off
	check "ntuple off deletes the rules" prints 'Total 0 rules' on b0 ethtool -n b0
	check "and refuses more" says 'not supported' rule tcp4 action 0
	features b0 ntuple on
}

contexts() {
	if ! has_rss_contexts; then
		skip "RSS contexts" "Linux 6.8 to 6.11 have an interface of their own"
		return
	fi
	check "a context can be made" prints 'context is 1' on b0 ethtool -X b0 context new start 1 equal 2
	rule udp4 context 1 loc 1
	traffic udp 4 flows=64 count=1
	expect "a rule spreads flows over it" "${CLEAN[@]}" b.rx_queue_{1,2}_frames \
		'b.rx_queue_1_frames + b.rx_queue_2_frames == 64'
	check "it stays while a rule uses it" refuses busy on b0 ethtool -X b0 context 1 delete

	on b0 ethtool -X b0 context 1 hkey "$(printf '00:%.0s' {1..39})00"
	traffic udp 4 flows=64 count=1
	expect "its key is its own" "${CLEAN[@]}" "$(all_in 1)"

	if kernel_at_least 6 12; then
		rule udp4 context 1 action 1 loc 1
		traffic udp 4
		expect "a rule's queue is added to the table's" "${CLEAN[@]}" "$(all_in 2)"
		check "the sum holds its queue" refuses . on b0 ethtool -L b0 combined 3
		check "and limits the table" refuses Invalid on b0 ethtool -X b0 context 1 equal 4
	fi
	on b0 ethtool -N b0 delete 1
	check "then it can go" on b0 ethtool -X b0 context 1 delete

	# Older kernels have no transforms.
	if kernel_at_least 6 12; then
		observe rss-context dev="$B/b0"
		expect "a new context transforms no input" 'context == 1' 'input_xfrm == 0'
		on b0 ethtool -X b0 context 1 delete
	fi
}

fields() {
	on b0 ethtool -X b0 default
	on b0 ethtool -N b0 rx-flow-hash udp4 sd
	traffic udp 4 flows=64 count=1 stack="$B/b0"
	expect "without ports, all flows hash alike" "${CLEAN[@]}" 'stack.l4_hashed == 0' \
		'stack.hash_min == stack.hash_max' 'stack.hash_min > 0'
	traffic udp 6 flows=64 count=1
	expect "other kinds keep their fields" "${CLEAN[@]}" b.rx_queue_{0,1,2,3}_frames
	check "a field that cannot be hashed is refused" says Invalid \
		on b0 ethtool -N b0 rx-flow-hash esp4 sdfn
}

make_pair
load_bpf probe
on b0 ethtool -L b0 combined 4
on b0 ethtool -X b0 equal 1
features b0 ntuple on
matching
refusals
contexts
fields
# These are left for the driver to free.
if on b0 ethtool -X b0 context new &>/dev/null; then
	rule tcp6 context 1 loc 0
fi
