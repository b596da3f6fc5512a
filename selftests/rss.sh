#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Receive-side scaling. The key and the hashes are Microsoft's verification suite for RSS; its
# addresses are given to the two ends, and no frame leaves the pair.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

readonly KEY=6d:5a:56:da:25:5b:0e:c2:41:67:25:3d:43:a3:8f:b0:d0:ca:2b:cb:ae:7b:30:b4:77:cb:2d:a3:80:30:f2:0c:6a:42:b7:3b:be:ac:01:fa

# vector SOURCE PORT DESTINATION PORT IP_HASH TCP_HASH
vector() {
	local flow=(source="$1" source-port="$2" address="$3" port="$4" stack="$B/b0" least=100)

	ip -n "$A" address replace "$1" dev a0
	ip -n "$B" address replace "$3" dev b0
	inject 4 "${flow[@]}" tcp size=3000 mss=1000
	expect "TCP from $1 hashes to $6" 'stack.l4_hashed == 3' "stack.hash_min == $6" \
		"stack.hash_max == $6" "stack.queue_max == $6 % 4"
	inject 4 "${flow[@]}" size=3000 mss=1000
	expect "fragments from $1 hash to $5" 'stack.l4_hashed == 0' "stack.hash_min == $5" \
		"stack.hash_max == $5"
}

spread() {
	traffic udp 4 flows=64 count=1 stack="$B/b0"
}

make_pair
load_bpf probe
on b0 ethtool -L b0 combined 4
on b0 ethtool -X b0 hkey $KEY
check "-x shows the table, the key and the function" prints "0 +1 +2 +3 +0.*$KEY.*toeplitz: on" \
	on b0 ethtool -x b0
check "-n shows the hashed fields" prints 'IP SA.*IP DA.*L4 bytes 0 & 1.*L4 bytes 2 & 3' \
	on b0 ethtool -n b0 rx-flow-hash tcp4

vector 66.9.149.187 2794 161.142.100.80 1766 0x323e8fc2 0x51ccc178
vector 199.92.111.2 14230 65.69.140.83 4739 0xd718262a 0xc626b0ea
vector 3ffe:2501:200:1fff::7 2794 3ffe:2501:200:3::1 1766 0x2cc18cd5 0x40207d3d

spread
expect "flows spread over all queues" "${CLEAN[@]}" b.rx_queue_{0,1,2,3}_frames 'stack.l4_hashed == 64'
on b0 ethtool -X b0 weight 0 0 1 0
spread
expect "-X steers them to one" "${CLEAN[@]}" 'b.rx_queue_2_frames == 64' 'stack.queue_min == 2'
check "which then cannot be taken away" refuses 'indirection|Invalid' on b0 ethtool -L b0 combined 2
check "other hash functions are refused" refuses 'not supported|Invalid' on b0 ethtool -X b0 hfunc xor

on b0 ethtool -X b0 default
on b0 ethtool -L b0 combined 2
spread
expect "the default table follows the channels" "${CLEAN[@]}" b.rx_queue_{0,1}_frames 'stack.queue_max == 1'

# Datagrams wait for rx-usecs in all four queues while two of the queues go.
send_and_shrink() {
	local port

	for port in {9000..9031}; do
		echo >"/dev/udp/$1/$port"
	done
	exec "${@:2}" ethtool -L b0 combined 2
}

on b0 ethtool -L b0 combined 4
on b0 ethtool -C b0 rx-usecs 1000000
set_sysfs b0 queues/rx-0/rps_cpus 1
export -f send_and_shrink
traffic run 4 await=32 -- "$helper" in "$A" bash -c 'send_and_shrink "$@"' - "$B4" "$helper" in "$B"
expect "with RPS, fewer channels lose no waiting frame" 'status == 0' 'wire.frames == 32' 'b.drops == 0'
check "and none comes from a queue that has gone" refuses '^$' grep 'b0 received packet on queue' <(dmesg)
