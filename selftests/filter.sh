#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# rx-filter. drivers.sh compares it with the filters of real drivers.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

readonly HOST=02:00:00:00:00:77 GROUP=01:00:5e:01:02:03

# passes NAME ADDRESS
passes() {
	inject 4 mac="$2" count=3
	expect "$1" 'wire.frames == 3' 'b.rx_frames == 3' 'b.rx_drop_address_filter == 0'
}

# drops NAME ADDRESS
drops() {
	inject 4 mac="$2" size=3000 tcp mss=1000
	expect "$1" 'wire.frames + b.rx_frames == 0' 'b.rx_drop_address_filter == 3'
}

make_pair
passes "a new end receives frames for any host" $HOST
configure b0 rx-filter on
passes "with the filter, those for its own address" $B_MAC
passes "and broadcasts" ff:ff:ff:ff:ff:ff
drops "but not another host's" $HOST
drops "or a group's" $GROUP

ip -n "$B" link set b0 allmulticast on
passes "allmulti admits the group" $GROUP
drops "and not the host" $HOST
ip -n "$B" link set b0 allmulticast off promisc on
passes "promiscuous mode admits the host" $HOST

# ip ends a batch after "maddress", so that comes last.
ip_batch "$B" "link set b0 promisc off" "link add link b0 name b1 address $HOST type macvlan" \
	"link set b1 $SILENT up" "maddress add $GROUP dev b0"
passes "a group that was joined is admitted" $GROUP
passes "so is the address of a macvlan" $HOST
ip_batch "$B" "link del b1" "maddress del $GROUP dev b0"
configure b0 rx-gro-hw on
drops "but not once it has gone" $HOST
drops "or the group once it is left" $GROUP

for ((i = 0; i <= 256; i++)); do
	printf 'fdb add 01:00:5e:7f:%02x:%02x dev b0 self\n' $((i >> 8)) $((i & 255))
done | bridge -n "$B" -batch -
passes "more than 256 groups admit every group" $GROUP
