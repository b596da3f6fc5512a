#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# wirenic segment, on what tcpdump captures from veth: plain, and through each kind of tunnel.
#
#     $A: a0 ----- veth ----- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"
need_commands tcpdump

# record NAME INTERFACE
record() {
	spawn "$A" tcpdump -Z root -B 8192 -U -i "$2" -w "$tmp/$1" 2>"$tmp/$1.log"
	wait_until grep -q listening "$tmp/$1.log"
}

# judge NAME MTU [OPTION...]
judge() {
	wait_until grep -q THE-END "$tmp/$1"
	cp "$tmp/$1" "$evidence/$$-$1"
	check "$1: packets are cut and repaired" prints ' [1-9][0-9]* segmented, .* [1-9][0-9]* repaired.* 0 still oversized' \
		wirenic segment --mtu "$2" "${@:3}" "$tmp/$1" "$evidence/$$-$1.out"
	judge_pcap "$1: tshark finds finished frames" "$evidence/$$-$1.out" "$2"
	check_outside "$1: and reassembles the same streams" "$here/segment-streams" "$$-$1" "$$-$1.out"
}

make_pair veth
add_tunnels ipip gre4-csum vxlan-csum geneve
record ethernet a0
record raw ipip
for address in "$B4" "$B6" 198.18.{1..4}.2; do
	observe tcp from="$A" to="$B" address="$address" bytes=60000
	holds intact
done

# "-i any" sees a tunnel's packets twice, so it is given none.
record cooked any
for address in "$B4" "$B6"; do
	observe tcp from="$A" to="$B" address="$address" bytes=60000
	observe udp from="$A" to="$B" address="$address" count=4 size=1000 segments=4
done
# Both draw an ICMP error, which quotes an unfinished checksum.
on a bash -c "echo >/dev/udp/$B6/9; echo THE-END >/dev/udp/198.18.1.2/9"

judge ethernet 1500
check_outside "it did not before" sh -c "! '$here/judge-pcap' $$-ethernet 1500"
judge raw 576
judge cooked 1500 --ethernet --udp-size 1000

head -c 20000 "$tmp/ethernet" >"$tmp/cut"
check "a file that is cut short gets a packet number" refuses 'packet [0-9]+: truncated' wirenic segment "$tmp/cut" /dev/null
check "it works in a pipe" cmp "$evidence/$$-raw.out" <(wirenic segment --mtu 576 - - <"$evidence/$$-raw" 2>/dev/null)
check "the input is never the output" refuses 'is the input too' sh -c "wirenic segment $tmp/cut - >>$tmp/cut"
