# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# Devices that are stacked on a wirenic, and plain forwarding.

# upper TYPE...
upper() {
	local name=u$networks

	network "$name" "link add link ${lower:-DEV} name $name type $*"
}

# A second link between the hosts, whose ends are both named "second".
second_link() {
	ip -n "$A" link add second type wirenic peer name second netns "$B"
	further_ends=("$A/second" "$B/second")
}

# master TYPE...: of both links.
master() {
	pair
	second_link
	network u0 "link add u0 type $*" 'address flush dev DEV' 'link set DEV down' \
		'link set '{DEV,second}' master u0' 'link set '{DEV,second}' up'
}

# ring OPTION...
ring() {
	pair
	second_link
	raw_network u0 'link set second address NEAR_MAC up' "link add u0 type hsr slave1 DEV slave2 second $*"
	neighbours u0
}

path_plain() { pair; transfers+=' ping sctp'; prove_device DEV; }
path_forward() { router; midway prove_device DEV tx; }
path_forward-fragment() {
	router
	versions=4 transfers='datagrams fragments'
	sysctls ipv4/ip_no_pmtu_disc=1
	midway ips 'route replace NEAR4 dev DEV mtu 600'
	prove_arrival 'ip frag-off & 0x1fff == 72'
}

path_vlan() { pair; upper vlan id 7; }
path_vlan-in-software() { path_vlan; run ethtool -K DEV rxvlan off txvlan off; }
path_vlan-unordered() { pair; upper vlan id 7 reorder_hdr off; }
path_qinq() { pair; upper vlan protocol 802.1ad id 7; destinations=(); lower=u0 upper vlan id 8; }

path_macvlan() {
	pair
	ips 'link set DEV address 02:00:00:00:01:0NEAR'
	upper macvlan mode bridge
}
path_macvlan-passthru() { pair; upper macvlan mode passthru; }

# It has its lower device's address.
ipvlan() {
	pair
	raw_network u0 "link add link DEV name u0 type ipvlan mode $1"
	neighbours u0
}
path_ipvlan() { ipvlan l2; }

path_bond-backup() { master bond mode active-backup; }
path_bond-xor() { master bond mode balance-xor xmit_hash_policy encap3+4; }
path_team() {
	pair
	ips 'link add u0 type team'
	run teamnl u0 setoption mode roundrobin
	network u0 'address flush dev DEV' 'link set DEV down' 'link set DEV master u0'
}
path_hsr() { ring version 1; }
path_hsr-0() { ring version 0; }
# PRP looks for its trailer at the end of the linear part, and without it delivers both copies.
# It loses one of the first datagrams, so only TCP is sent.
path_prp() { further_settings='rx-linear 2000' transfers=stream; ring proto 1; }

path_bridge() { switch; midway prove_device DEV tx; }
path_bridge-local() { pair; network u0 'link add u0 type bridge mcast_snooping 0' 'link set DEV master u0'; }
# One host's frames have a tag, and the other's have none.
path_bridge-vlan() {
	switch vlan_filtering 1 "$@"
	once feed 'bridge -batch -' 'vlan add dev m0 vid 7' 'vlan add dev m1 vid 7 pvid untagged'
	new_network
	sides=a ips "link add link DEV name u0 $SILENT up type vlan id 7 ${2:+protocol $2}"
	sides=b ips "link add link DEV name u0 $SILENT up type macvlan mode passthru"
	ips "address add ${net4}NEAR/24 dev u0" "address add ${net6}NEAR/64 dev u0 nodad"
	neighbours u0
	prove_device u0
}
path_bridge-802.1ad() { path_bridge-vlan vlan_protocol 802.1ad; }
path_bridge-vxlan() {
	pair
	network u0 'link add u0 type bridge mcast_snooping 0' \
		'link add t0 master u0 up type vxlan id 1 dstport 4789 local NEAR4 remote FAR4'
}

path_vrf() {
	router
	once ips 'link add u0 up type vrf table 7' 'link set m'{0,1}' master u0'
	midway ips 'route replace NEAR'{4,6}' dev DEV table 7' 'neighbour replace NEAR'{4,6}' lladdr NEAR_MAC dev DEV'
	once prove_device u0
}

# The host's sockets are behind a veth, whose other end is in a bridge with the wirenic.
path_veth() {
	pair
	network u0 'link add br0 up type bridge mcast_snooping 0' 'link add u0 type veth peer name u1' \
		'link set DEV address 02:00:00:00:01:0NEAR' 'link set '{DEV,u1}' master br0 up'
}
