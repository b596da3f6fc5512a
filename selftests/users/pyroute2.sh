#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# pyroute2, which can place a peer only for the kinds that it knows.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"

# pyroute2 STATEMENT: in $A, with "ip" to talk to.
pyroute2() {
	PYTHONPATH=$WIRENIC_USERS/usr/lib/python3/dist-packages in_ns "$A" /usr/bin/python3 -B -c \
		"from pyroute2 import IPRoute; ip = IPRoute(); $1"
}

setup_ns A B
check "it makes a pair, and reads back a veth" prints '^veth$' pyroute2 \
	"ip.link('add', ifname='a0', kind='veth', peer={'ifname': 'b0', 'net_ns_fd': '$B'})
print(ip.link('get', ifname='a0')[0].get_nested('IFLA_LINKINFO', 'IFLA_INFO_KIND'))"
check "the peer is in the namespace that it named" ip -n "$B" link show b0
start_ends
carries "to the peer" "$A/a0" "$B/b0" "$B4"
