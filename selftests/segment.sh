#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# wirenic segment, on what tcpdump captures from veth: plain, and through each kind of tunnel. Then on
# what it captures from a wirenic pair, whose wire shows the true frames.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/tunnel.sh
. "$here/lib/tunnel.sh"
need_commands jq nft socat ss tcpdump

# record NAME INTERFACE
record() {
	spawn "$A" tcpdump -Z root -B 8192 -U -i "$2" -w "$tmp/$1" 2>"$tmp/$1.log"
	wait_until grep -q listening "$tmp/$1.log"
}

# judge NAME MTU EXCUSE [OPTION...]: the excuse is for judge-pcap, and may be empty.
judge() {
	wait_until grep -q THE-END "$tmp/$1"
	cp "$tmp/$1" "$evidence/$$-$1"
	check "$1: packets are cut and repaired" prints ' [1-9][0-9]* segmented, .* [1-9][0-9]* repaired.* 0 still oversized' \
		wirenic segment --mtu "$2" "${@:4}" "$tmp/$1" "$evidence/$$-$1.out"
	judge_pcap "$1: tshark finds finished frames" "$evidence/$$-$1.out" "$2" ${3:+"$3"}
	check_outside "$1: and reassembles the same streams" "$here/segment-streams" "$$-$1" "$$-$1.out"
}

# While the first of the server's segments never arrives, all of the client's carry a SACK block.
send_with_sack() {
	on a nft 'table ip hole { chain input { type filter hook input priority 0; tcp sport 7000 @th,256,8 0x48 drop; }; }'
	printf 'H%1999s' '' >"$tmp/greeting"
	spawn "$B" socat -t "$PATIENCE" TCP4-LISTEN:7000,mss=900 "OPEN:$tmp/greeting,ignoreeof!!CREATE:$tmp/received"
	wait_until prints :7000 on b ss -ltn
	mkfifo "$tmp/go"
	spawn "$A" bash -c "exec 3<>/dev/tcp/$B4/7000; cat $tmp/go >&3; exec sleep 1d"
	wait_until prints rcv_ooopack on a ss -ti
	printf '%100000s\nDONE\n' '' >"$tmp/go"
	wait_until grep -q DONE "$tmp/received"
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

judge ethernet 1500 zero-udp=geneve:1
check_outside "it did not before" sh -c "'$here/judge-pcap' $$-ethernet 1500 | grep 'bad tcp checksum'"
judge raw 576 ''
judge cooked 1500 '' --ethernet --udp-size 1000

head -c 20000 "$tmp/ethernet" >"$tmp/cut"
check "a file that is cut short gets a packet number" refuses 'packet [0-9]+: truncated' wirenic segment "$tmp/cut" /dev/null
check "and a summary, which stays out of the frames" refuses '"error": "[^"]*truncated' \
	sh -c "wirenic segment --json $tmp/cut - >/dev/null"
check "it works in a pipe" cmp "$evidence/$$-raw.out" <(wirenic segment --mtu 576 - - <"$evidence/$$-raw" 2>/dev/null)
check "the input is never the output" refuses 'is the input too' sh -c "wirenic segment $tmp/cut - >>$tmp/cut"

# The pipe's writer lives on, and env undoes the SIGINT that a shell ignores for a job.
mkfifo "$tmp/live"
exec {live}<>"$tmp/live"
for out in pcap pcapng.gz pcap.zst pcapng.lz4; do
	env --default-signal=INT wirenic segment --mtu 576 "$tmp/live" "$evidence/$$-stopped.$out" 2>"$tmp/stopped.log" &
	cat "$evidence/$$-raw" >&"$live"
	wait_until test -e "$evidence/$$-stopped.$out"
	kill -INT $!
	wait $! && status=0 || status=$?
	check "Ctrl-C ends it by that signal, as it writes $out" test "$status" = 130
	check_outside "and tshark reads all that it was sent" "$here/segment-streams" "$$-raw" "$$-stopped.$out"
done
exec {live}>&-

make_pair wirenic
features a0 gro off
record sender a0
spawn "$A" wirenic capture a0 -w "$evidence/$$-wire" 2>"$tmp/wire.log"
wait_until grep -q capturing "$tmp/wire.log"
# The sender's own TCP_MAXSEG binds it, and then the MSS that the receiver asks for.
observe tcp from="$A" to="$B" address="$B4" bytes=100000 mss=700
ip -n "$B" route add "$A6" dev b0 advmss 1250
observe tcp from="$A" to="$B" address="$B6" bytes=100000
send_with_sack
on a bash -c "echo THE-END >/dev/udp/$B4/9"
wait_until grep -q THE-END "$tmp/sender"
wait_until grep -q THE-END "$evidence/$$-wire"

wirenic segment --json "$tmp/sender" "$evidence/$$-sender.pcapng.zst" >"$tmp/summary"
check "the summary in JSON has each flow" jq -e '.flows.handshake >= 3 and .flows.mtu == 0 and .oversized == 0 and
	.segmented > 0 and .not_checked >= 0 and .format == "pcapng" and .error == null' "$tmp/summary"
check_outside "the frames are those that the wire carried" "$here/segment-sizes" "$$-wire" "$$-sender.pcapng.zst" \
	"eth.src == $A_MAC" $((700 - 12)) $((1250 - 12)) $((900 - 12 - 12))
