#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An uplink as a stacked device: what it passes down, and which of its lower device's events it follows.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/uplink.sh
. "$here/lib/uplink.sh"

readonly OWN_MAC=02:00:00:00:00:01 UPPER_MAC=02:00:00:00:00:02 NEW_MAC=02:00:00:00:00:03
readonly GROUP_MAC=01:00:5e:7c:00:01

# shows DEVICE REGEX
shows() {
	prints "$2" ip -n "$A" -details link show "$1"
}

# lower_lists MAC...: just these, of the addresses that this script uses.
lower_lists() {
	local listed mac

	listed=$(bridge -n "$A" fdb show dev alow) || return
	for mac in $OWN_MAC $UPPER_MAC $GROUP_MAC; do
		[[ $listed == *$mac* && $* == *$mac* || $listed != *$mac* && $* != *$mac* ]] && continue
		echo "$listed"
		return 1
	done
}

addresses() {
	ip_batch "$A" "link set alow $SILENT up" "link add link alow name a0 $SILENT up type wirenic" \
		"link set alow address $NEW_MAC"
	check "a borrowed address follows the lower device's" shows a0 "ether $NEW_MAC"
	ip_batch "$A" "link set a0 address $OWN_MAC" "link set alow address $A_MAC"
	check "one of its own stays" shows a0 "ether $OWN_MAC"

	ip_batch "$A" "link add link a0 name upper address $UPPER_MAC $SILENT up type macvlan" \
		"link set a0 allmulticast on" "maddress add $GROUP_MAC dev a0"
	check "its address and its lists are passed down" wait_until lower_lists $OWN_MAC $UPPER_MAC $GROUP_MAC
	check "so is allmulti" shows alow 'promiscuity 1 +allmulti 1'
	ip_batch "$A" "link del upper" "link set a0 allmulticast off"
	check "an address that goes is taken back" wait_until lower_lists $OWN_MAC $GROUP_MAC
	check "and so is allmulti" shows alow 'promiscuity 1 +allmulti 0'
	ip_batch "$A" "link set a0 allmulticast on" "link set a0 down"
	check "going down takes all addresses back" lower_lists
	check "and both flags" shows alow 'promiscuity 0 +allmulti 0'
}

# tagged ID: a frame for the lower device. Its counters are reported as a.*.
tagged() {
	inject 4 dev="$B/b0" mac=$A_MAC vlan="$1" a="$A/alow" wire=
}

# The uplink is down, as a promiscuous lower device would not use its filter.
vlans() {
	local filter

	features alow rx-vlan-filter on
	for filter in on off; do
		features a0 rx-vlan-filter $filter
		ip -n "$A" link add link a0 name v100 type vlan id 100
		tagged 100
		expect "with rx-vlan-filter $filter, a VLAN's ID is passed down" 'a.rx_frames == 1'
		ip -n "$A" link del v100
		tagged 100
		expect "and is taken back" 'a.rx_frames == 0' 'a.rx_drop_vlan_filter == 1'
	done
}

link_events() {
	start_ends
	ip -n "$A" link set alow mtu 1300
	check "the MTU follows the lower device's" shows a0 'mtu 1300'
	traffic udp 4 size=2000 mtu=1300
	expect "and so do the frames" "${FINISHED[@]}"

	ip -n "$B" link set b0 down
	check "carrier follows the lower device's" wait_until shows a0 NO-CARRIER
	bring_up b b0
	check "there and back" wait_up "$A" a0
	ip -n "$A" link set alow down
	check "a lower device that is down is no carrier" wait_until shows a0 NO-CARRIER
	ip -n "$A" link set alow up
	wait_up "$A" a0
	wait_up "$A" alow
	wait_up "$B" b0
	traffic tcp 4 bytes=30000
	expect "traffic returns with it" "${FINISHED[@]}"

	ip -n "$A" link add link a0 name v100 type vlan id 100
	ip -n "$A" link del alow
	check "the uplink goes with its lower device" refuses 'does not exist' ip -n "$A" link show a0
}

#   $A: a0 on alow (bond) - spare ---- b0 :$B
#                         \ first ---- b1
failover() {
	ip_batch "$A" "link add alow type bond mode active-backup miimon 50" \
		"link add first master alow type veth peer name b1 netns $B" \
		"link add spare master alow type veth peer name b0 netns $B"
	ip -n "$B" link set b1 up
	add_uplink
	ip_batch "$A" "link set alow type bond active_slave first" "link set a0 arp on"
	ip_batch "$B" "link set b0 arp on" "neighbour flush dev b0 nud all"
	set_sysctl "$B" net/ipv4/conf/b0/arp_accept=1

	ip -n "$B" link set b1 down
	check "after a bond's failover, the uplink announces its address" \
		wait_until prints $A_MAC ip -n "$B" neighbour show $A4
	traffic tcp 4 bytes=30000 b= wire=
	expect "and traffic takes the other way" intact
}

# IPv6 comes back at 1280 and locks the lower device, as newer kernels' dummy is already.
mtu_past_ipv6s_least() {
	setup_ns M
	set_sysctl "$M" net/ipv6/conf/all/forwarding=1
	ip_batch "$M" "link add mlow up type dummy" "link add link mlow name m0 up type wirenic" \
		"link set mlow mtu 1000" "link set mlow mtu 1500"
	check "the MTU follows from below IPv6's least" wait_until prints 'mtu 1500' ip -n "$M" link show m0
}

mtu_past_ipv6s_least
add_lower wirenic
bring_up b b0
addresses
vlans
link_events
if modprobe -q bonding max_bonds=0; then
	failover
else
	skip "a bond's failover" "the kernel has no bonding"
fi
