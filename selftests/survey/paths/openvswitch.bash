# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# The actions of Open vSwitch's datapath, which needs no daemon once it has its flows.

readonly DPCTL=${WIRENIC_USERS-}/usr/bin/ovs-dpctl
readonly IP4='eth(),eth_type(0x0800),ipv4()' IP6='eth(),eth_type(0x86dd),ipv6()'

# The datapath is in M, where port NEAR leads to host NEAR.
datapath() {
	[[ -x $DPCTL ]] || skip_all "Open vSwitch is not installed"
	modprobe openvswitch
	chain
	leave_room
	once run "$DPCTL" add-dp dp0 m0 m1
	once prove 'packets:([0-9]+)' "$DPCTL" dump-flows
}

# flows 'MATCH ACTIONS'...: each ends by sending the packet on.
flows() {
	local lines=("${@/#/in_port(NEAR),}")

	midway feed "$DPCTL add-flows dp0 -" "${lines[@]/%/,FAR}"
}

# actions ACTIONS4 [ACTIONS6]
actions() {
	datapath
	flows "$IP4 $1" "$IP6 ${2:-$1}"
}

path_ovs-mac() { actions 'set(eth(src=02:00:00:00:01:0NEAR))'; }
path_ovs-ttl() { actions 'set(ipv4(ttl=9))' 'set(ipv6(hlimit=9))'; }
path_ovs-dsfield() { actions 'set(ipv4(tos=0x20/0xfc))' 'set(ipv6(tclass=0x20/0xfc,label=0x7))'; }
path_ovs-address() {
	actions 'set(ipv4(src=198.18.0.9)),set(ipv4(src=NEAR4))' 'set(ipv6(src=fc00::9)),set(ipv6(src=NEAR6))'
}
path_ovs-vlan() { actions 'push_vlan(vid=7,pcp=0),push_vlan(tpid=0x88a8,vid=8,pcp=0),pop_vlan,pop_vlan'; }
path_ovs-conntrack() { actions 'ct(commit)'; }
