#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Two nodes as flannel joins them: the CNI bridge plugin on each, and routes over VXLAN.
#
#     $POD_A: eth0 ---- cni0 :$A: overlay, a0 ---- b0, overlay :$B: cni0 ---- eth0 :$POD_B

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"
# shellcheck source=selftests/users/cni.bash
. "$here/users/cni.bash"

POD_A='' POD_B=''

# make_node NODE POD OWN OTHER: the last two are the nodes' numbers.
make_node() {
	cni ADD "$1" "$2" bridge '"isGateway": true, "mtu": 1450, '"$(addresses_from "10.244.$3.0/24")"
	ip_batch "$1" \
		"link add overlay up address 02:00:00:00:01:0$3 mtu 1450 type vxlan id 1 dstport 4789 nolearning local ${A4%1}$3" \
		"address add 10.244.$3.0/32 dev overlay" \
		"neighbour add 10.244.$4.0 lladdr 02:00:00:00:01:0$4 dev overlay" \
		"route add 10.244.$4.0/24 via 10.244.$4.0 dev overlay onlink"
	bridge -n "$1" fdb add "02:00:00:00:01:0$4" dev overlay dst "${A4%1}$4"
}

between_pods() {
	observe tcp from="$POD_A" to="$POD_B" address=10.244.2.2 bytes=1000000 a="$A/a0" b="$B/b0" "$@"
}

make_pair veth
setup_ns POD_A POD_B
make_node "$A" "$POD_A" 1 2
make_node "$B" "$POD_B" 2 1

carries "from one node's pod to the other's" "$POD_A/eth0" "$POD_B/eth0" 10.244.2.2
carries "and back" "$POD_B/eth0" "$POD_A/eth0" 10.244.1.2
between_pods wire="$B/b0"
expect "between the nodes are finished VXLAN frames" "${CLEAN[@]}" 'wire.tunnelled > 700'

for profile in mlx5 gve worst-case; do
	for link in "$POD_A/eth0" "$POD_B/eth0" "$A/a0" "$B/b0"; do
		wirenic set "$link" profile $profile
	done
	for node in "$A" "$B"; do
		[[ $(ip -n "$node" -brief link show master cni0) =~ ^[^@]+ ]]
		wirenic set "$node/${BASH_REMATCH[0]}" profile $profile
	done
	between_pods snmp="$POD_B"
	expect "$profile: TCP arrives intact" intact 'a.violations + b.violations == 0' \
		'a.drops + b.drops == 0' 'snmp.TcpInCsumErrors == 0'
done
