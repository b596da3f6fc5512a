#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The CNI plugins bridge, ptp, portmap and bandwidth.
#
#     $A: a0 ---------- b0 :$B: cni0 ---------- eth0 :$ONE and $TWO
#                                     ---------- eth0 :$ROUTED

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"
# shellcheck source=selftests/users/cni.bash
. "$here/users/cni.bash"

ONE='' TWO='' ROUTED='' REAL=''
bridge='"bridge": "cni0", "isGateway": true, "ipMasq": true, '$(addresses_from 10.1.0.0/24)
ptp=$(addresses_from 10.2.0.0/24)
portmap='"runtimeConfig": {"portMappings": [{"hostPort": 8080, "containerPort": 80, "protocol": "tcp"}]}'
bandwidth='"ingressRate": 80000000, "ingressBurst": 800000, "egressRate": 80000000, "egressBurst": 800000'

# What the other cases would see if they were not served.
on_the_real_veth() {
	wirenic as-veth --off &>/dev/null
	cni ADD "$B" "$REAL" ptp "$(addresses_from 10.3.0.0/24)"
	observe tcp from="$B" to="$REAL" address=10.3.0.2 wire="$REAL/eth0"
	expect "on the real veth, a pod receives unfinished packets" intact 'wire.unfinished > 0' 'wire.oversize > 0'
	ip -n "$REAL" link del eth0
	wirenic as-veth --on
}

# Both of the plugin's buckets have passed a megabyte.
has_shaped() {
	(($(tc -n "$B" -statistics qdisc show | grep -A 1 '^qdisc tbf' | grep -cE 'Sent [0-9]{7,} bytes') == 2))
}

try_plugins() {
	make_pair veth

	check "bridge: ADD" cni ADD "$B" "$ONE" bridge "$bridge"
	check "bridge: ADD for a second pod" cni ADD "$B" "$TWO" bridge "$bridge"
	check "bridge: CHECK" cni CHECK "$B" "$ONE" bridge "$bridge"
	carries "bridge, from pod to pod" "$ONE/eth0" "$TWO/eth0" 10.1.0.3
	carries "bridge, masqueraded to another machine" "$ONE/eth0" "$A/a0" "$A4"

	check "ptp: ADD" cni ADD "$B" "$ROUTED" ptp "$ptp"
	check "ptp: CHECK" cni CHECK "$B" "$ROUTED" ptp "$ptp"
	carries "ptp, from the node" "$B/b0" "$ROUTED/eth0" 10.2.0.2

	check "portmap: ADD" cni ADD "$B" "$ONE" portmap "$portmap"
	spawn "$ONE" busybox nc -l -p 80 -e sh -c "cat >$tmp/received"
	send_to_port "$A" "$B4" 8080 "$ONE/eth0"
	expect "portmap: the pod receives frames" 'status == 0' "${ON_THE_WIRE[@]}"
	check "portmap: with the data intact" wait_until cmp "$tmp/data" "$tmp/received"

	check "bandwidth: ADD" cni ADD "$B" "$TWO" bandwidth "$bandwidth"
	check "bandwidth: CHECK" cni CHECK "$B" "$TWO" bandwidth "$bandwidth"
	carries "bandwidth, into the pod" "$ONE/eth0" "$TWO/eth0" 10.1.0.3
	carries "bandwidth, out of it" "$TWO/eth0" "$ONE/eth0" 10.1.0.2
	check "bandwidth: both ways went through its qdiscs" has_shaped

	check "bandwidth: DEL" cni DEL "$B" "$TWO" bandwidth "$bandwidth"
	check "portmap: DEL" cni DEL "$B" "$ONE" portmap "$portmap"
	check "bridge: DEL" cni DEL "$B" "$ONE" bridge "$bridge"
	check "ptp: DEL" cni DEL "$B" "$ROUTED" ptp "$ptp"
	check "which leaves the other pod's link and the node's" prints '^on .* 2 pairs$' wirenic as-veth

	# The next round starts from a new node, and from the first addresses.
	cni DEL "$B" "$TWO" bridge "$bridge"
	ip -n "$B" link del cni0
	rm -r "$tmp"/{*.json,10.*,received}
}

setup_ns A B ONE TWO ROUTED REAL
on_the_real_veth
under_profiles try_plugins
