#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What an XDP program meets under each profile. The expected values are those of the real drivers.
# Frames that m1 sends itself reach b0 as skbs, and those from a0 as XDP frames.
#
#     $A: a0 ---- m0 (cross) m1 ---- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/batch.sh
. "$here/lib/batch.sh"

readonly EINVAL=22 ENXIO=6 EOPNOTSUPP=95 ENETDOWN=100 ENOTSUPP=524
readonly WITH_XDP=(igc ixgbe i40e ice mlx5 bnxt ena gve gve-gqi netvsc mana virtio vmxnet3)
# The stack of $B drops a packet for this address without looking at its UDP checksum.
readonly NOBODY=192.0.2.99
# No filter drops a tag that has only a priority.
readonly TAG=0x6000
readonly HEADERS=42 EXPERIMENTAL=0x88b5

# imitate END PROFILE [KEY VALUE...]: without merging, which most drivers refuse beside a program,
# and without GRO, which would check the checksums again.
imitate() {
	configure "$1" profile "$2" reset-on none lro off rx-gro-hw off gro off "${@:3}"
}

# attach END PROGRAM|off
attach() {
	local program=(pinned "$pins/$2")

	[[ $2 != off ]] || program=(off)
	namespace_of "$1"
	ip -n "$REPLY" -force link set "$1" xdpdrv "${program[@]}"
}

set_last_mtu() {
	ip -n "$M" link set m1 mtu "$1"
	ip -n "$B" link set b0 mtu "$1"
}

# to_b0 [KEY=VALUE...]: from m1, to an address that gets no answer.
to_b0() {
	inject 4 dev="$M/m1" address=$NOBODY a= "$@"
}

# redirects PROFILE COUNT WHEN [KEY=VALUE...]: of 3 frames that m0 redirects, m1 sends that many.
redirects() {
	inject 4 address=$NOBODY count=3 await="$2" a="$M/m0" b="$M/m1" "${@:4}"
	expect "$1 sends $2 of 3 redirected frames $3" "wire.frames == $2" "b.tx_xdp_frames == $2" \
		'a.rx_xdp_redirect + a.rx_xdp_errors == 3'
}

redirected_frags() {
	local entry

	if ! kernel_at_least 6 3; then
		skip "a profile takes no redirected frags" "they came with Linux 6.3"
		return
	fi
	configure m0 xdp-linear 256
	for entry in {i40e,mlx5,virtio}:3 {ena,gve,netvsc,mana,vmxnet3}:0; do
		imitate m1 "${entry%:*}"
		redirects "${entry%:*}" "${entry#*:}" "that have frags" size=1000
	done
	configure m0 xdp-linear 0
}

redirect_targets() {
	local profile sent

	for profile in e1000 default "${WITH_XDP[@]}"; do
		sent=0
		[[ $profile != @(default|netvsc|mana) ]] || sent=3
		imitate m1 "$profile"
		redirects "$profile" $sent "without a program"
	done
	attach m1 pass
	for profile in "${WITH_XDP[@]}"; do
		imitate m1 "$profile"
		redirects "$profile" 3 "with a program"
	done
	redirected_frags
	attach m1 off
	redirects "$profile" 0 "once the program has gone"
	configure m1 profile default
}

# The program inverts a byte of the destination address, which the checksums and the hash cover.
wire_verdicts() {
	local profile=$1 run=(vlan="$TAG" xdp=pass await=1 stack="$B/b0" b=) byte=109 hash=0
	local good=('stack.unnecessary == 1') bad=('stack.none == 1') len=142 hashed='!='
	local sound=("${good[@]}")

	[[ $profile != @(ena|gve*|virtio) ]] || len=146
	[[ $profile != virtio ]] || hashed='=='
	if [[ $profile == gve-gqi ]]; then
		sound=('stack.csum_right == 1') good=('stack.complete == 1' 'stack.csum_right == 0')
		bad=("${good[@]}")
	fi

	to_b0 "${run[@]}"
	expect "$profile: a frame passes unchanged" "${sound[@]}" 'wire.good == 1' "xdp.len == $len" \
		"stack.hash_max $hashed 0"
	! value stack.hash_max || hash=$REPLY
	to_b0 "${run[@]}" flip=$byte
	expect "$profile: a spoilt frame keeps the wire's verdict, hash and tag" "${good[@]}" \
		'wire.bad == 1' "stack.hash_max == $hash" "wire.tci_max == $TAG"
	to_b0 "${run[@]}" flip=$byte damage=$byte
	expect "$profile: so does a mended one" "${bad[@]}" 'wire.good == 1'
}

# spoil_burst: the program inverts the last byte of 4 datagrams, which m0 redirects in one poll.
spoil_burst() {
	traffic udp 4 count=4 segments=4 xdp=pass flip=1 await=4 a="$M/m1" "$@"
}

# The fast path for a burst needs dma off, and an MTU that was checked.
burst_verdicts() {
	configure b0 dma off xdp-mtu-change einval
	spoil_burst
	expect "$1: spoilt XDP frames reach the socket" 'a.tx_xdp_frames == 4' 'damaged == 4'
	inject 4 address=$NOBODY count=4 damage=1 xdp=pass flip=1 await=4 stack="$B/b0" a= b=
	expect "$1: mended ones are not vouched for" 'wire.good == 4' \
		'stack.unnecessary + stack.csum_right == 0'
}

verdicts_by_default() {
	local run=(xdp=pass flip=1 await=1 stack="$B/b0")

	imitate b0 default
	to_b0 "${run[@]}"
	expect "default sums a frame after the program" 'wire.bad == 1' 'stack.csum_right == 1'
	spoil_burst lossy stack="$B/b0"
	expect "XDP frames too" 'wire.bad == 4' 'stack.csum_right == 4' 'received == 0'
	configure b0 rx-csum unnecessary
	to_b0 "${run[@]}"
	expect "it verifies then too: a spoilt frame is bad" 'wire.bad == 1' 'stack.none == 1'
	to_b0 "${run[@]}" damage=1
	expect "and a mended one good" 'wire.good == 1' 'stack.unnecessary == 1'
}

# The kernel keeps the first 40 bytes of the headroom for itself.
front_of_buffer() {
	local headroom=256 meta_error=0 tag

	case $1 in
	gve-gqi) headroom=2 ;;
	ixgbe | i40e) headroom=192 ;;
	virtio) headroom=268 ;;
	esac
	[[ $1 != @(ena|gve*|netvsc|vmxnet3) ]] || meta_error=$ENOTSUPP

	for tag in '' $TAG; do
		to_b0 xdp=reach vlan="$tag" wire= b=
		expect "$1: $headroom bytes of headroom${tag:+, with a tag too}" 'xdp.frames == 1' \
			"xdp.reach == $headroom - 40"
	done
	to_b0 xdp=pass size=1472 await=1 b=
	expect "$1: a full frame is linear, and adding metadata gives $meta_error" 'wire.good == 1' \
		'xdp.linear == 1514' "xdp.meta_error == $meta_error"
}

# travels ACTION NAME LEN CONDITION KEY=VALUE...: two frames arrive whole, with that length.
travels() {
	local title="$subject, $1: $2" end=$B/b0

	[[ $1 != @(tx|redirect) ]] || end=$M/m1
	if [[ $1 == redirect && $4 != *'== xdp.len' ]] && ! kernel_at_least 6 3; then
		return
	fi
	to_b0 xdp="$1" count=2 wire="$end" await=2 b= "${@:5}"
	expect "$title" 'wire.frames == 2' "wire.len_min == $3" "wire.len_max == $3" 'wire.bad == 0' \
		'xdp.frames == 2' "$4"
}

# linear_part MTU LINEAR ACTION...
linear_part() {
	local most=$(($1 + 14)) linear=$2 action cut="xdp.linear == $2" short='xdp.linear == xdp.len'
	local edge=$((linear ? linear : 4096))

	((linear)) || short=$cut
	for action in "${@:3}"; do
		travels "$action" "a bare Ethernet header" 14 "$short" type=$EXPERIMENTAL size=0
		travels "$action" "a frame that fills a buffer" $edge "$short" size=$((edge - HEADERS))
		travels "$action" "one that is trimmed out of the next" $((edge - 1)) "$cut" \
			size=$((edge - 1 - HEADERS)) trailer=2 trim=2
		travels "$action" "the largest" $most "$cut" size=$((most - HEADERS))
		travels "$action" "one that is extended" $most "$cut" size=$((most - 100 - HEADERS)) \
			extend=100
		travels "$action" "one that is trimmed to its header" 14 "$cut" type=$EXPERIMENTAL \
			size="$1" trim="$1"
	done
}

linear_parts() {
	local profile mtu linear subject actions=(pass tx redirect cpumap)

	kernel_at_least 6 3 || skip "frames with frags are redirected to a device" "it came with Linux 6.3"
	configure m1 pad off
	while read -r profile mtu linear; do
		subject=$profile
		imitate b0 "$profile" pad off
		set_last_mtu "$mtu"
		linear_part "$mtu" "$linear" "${actions[@]}"
		if [[ $profile == @(mlx5|virtio) ]]; then
			subject="$profile short of memory"
			configure b0 dma on alloc-fail 10
			linear_part "$mtu" "$linear" pass
			to_b0 xdp=pass count=50 size=8000 await=50
			expect "$subject: allocations did fail" 'wire.good == 50' 'b.rx_alloc_failures > 0' \
				'b.rx_dma_frames == 50' 'b.drops == 0'
			configure b0 alloc-fail 0
		fi
		set_last_mtu 1500
	done <<-END
		mlx5 9978 0
		i40e 9702 3072
		ice 9702 3456
		bnxt 9500 3520
		virtio 65535 3508
	END
}

empty_linear_part() {
	local entry name="a socket gets a frame whose linear part was empty"

	imitate b0 mlx5
	for entry in 3498:100 3499:0; do
		set_last_mtu "${entry%:*}"
		to_b0 xdp=pass size=$((100 - HEADERS)) await=1 b=
		expect "at MTU ${entry%:*}, mlx5 gives ${entry#*:} of 100 bytes in the linear part" \
			'wire.good == 1' "xdp.linear == ${entry#*:}"
	done
	if ! kernel_at_least 6 6; then
		skip "$name" "multi-buffer AF_XDP came with Linux 6.6"
		return
	fi
	attach b0 to_socket_in_pieces
	to_b0 size=3400 count=2 xsk="$B/b0" descriptors=1
	expect "$name" 'xsk.good == 2' 'xsk.len_min == 3442'
}

# lacking_hints PROFILE HASH TIME TAG: each is the errno that the program gets.
lacking_hints() {
	imitate b0 "$1"
	mkdir "$pins/$1"
	observe load object="$build/bpf/hints.bpf.o" pins="$pins/$1" bound="$B/b0"
	attach b0 "$1/keep_hints"
	to_b0 vlan=$TAG hints pins="$pins/$1" await=1 b=
	expect "$1: the hints for the hash, time and tag give $2, $3 and $4" "hints.hash_error == $2" \
		"hints.time_error == $3" "hints.tag_error == $4"
}

hints() {
	if ! kernel_at_least 6 8 || [[ ! -e /sys/kernel/btf/vmlinux ]]; then
		skip "a profile lacks hints" "they need Linux 6.8, with BTF"
		return
	fi
	lacking_hints i40e $EOPNOTSUPP $EOPNOTSUPP $EOPNOTSUPP
	lacking_hints gve $EOPNOTSUPP 0 $EOPNOTSUPP
	lacking_hints bnxt 0 $EOPNOTSUPP $EOPNOTSUPP
	lacking_hints igc 0 0 $EOPNOTSUPP
	lacking_hints mlx5 0 0 0
}

# unchecked_mtu PROFILE MTU: the largest for its program. There is room for two tags beyond it.
unchecked_mtu() {
	imitate b0 "$1"
	set_last_mtu 8000
	to_b0 size=$(($2 + 22 - HEADERS)) await=1
	expect "$1 lets the MTU rise beside a program, which gets frames for MTU $2" \
		'wire.good == 1' 'b.rx_xdp_pass == 1'
	to_b0 size=$(($2 + 23 - HEADERS))
	expect "a longer one is dropped" 'wire.frames + b.rx_xdp_pass == 0' 'b.rx_drop_oversize == 1'
	set_last_mtu 1500
}

# merges NAME COUNT: of the 10 segments of a packet, the NIC merges that many.
merges() {
	to_b0 tcp size=10000 mss=1000 await=1
	expect "$1" 'b.rx_frames == 10' "b.rx_gro_hw_frames + b.rx_lro_frames == $2"
}

# beside_merging PROFILE FEATURE SHOWN LATER: SHOWN is the feature beside a program, unless that is
# "refused". LATER is how many segments are merged once the program has gone.
beside_merging() {
	imitate b0 "$1" gro on "$2" on
	merges "$1 merges with $2" 10
	if [[ $3 == refused ]]; then
		check "and refuses a program" refuses "profile $1" attach b0 pass
		return
	fi
	attach b0 pass
	merges "but nothing beside a program" 0
	check "where the feature shows as $3" prints "${2/lro/large-receive-offload}: $3" \
		on b0 ethtool -k b0
	attach b0 off
	merges "and $4 of 10 segments once that has gone" "$4"
}

# xsk_sends [KEY=VALUE...]: one frame from b0.
xsk_sends() {
	to_b0 dev="$B/b0" wire="$M/m1" via=xsk strict "$@"
}

# zero_copy_sends with|without: a zero-copy socket sends from b0.
zero_copy_sends() {
	local entry

	for entry in default:0 igc:$ENXIO mlx5:$ENETDOWN {ixgbe,i40e,ice,gve,gve-gqi}:$EINVAL; do
		imitate b0 "${entry%:*}"
		if [[ $1 == with || $entry == *:0 ]]; then
			xsk_sends xsk-zerocopy await=1
			expect "${entry%:*}: a zero-copy socket sends $1 a program" 'wire.good == 1'
		else
			xsk_sends xsk-zerocopy
			expect "${entry%:*}: a zero-copy socket gets ${entry#*:} $1 a program" \
				"failed == ${entry#*:}" 'wire.frames + b.tx_xsk_packets == 0'
		fi
	done
}

copying_sockets() {
	local profile

	for profile in ena bnxt vmxnet3 e1000e; do
		imitate b0 $profile
		xsk_sends xsk-zerocopy
		expect "$profile refuses a zero-copy socket" "failed == $EOPNOTSUPP"
		xsk_sends await=1
		expect "and takes one that copies" 'wire.good == 1' 'b.tx_xsk_packets == 0'
	done
}

socket_segments() {
	if ! kernel_at_least 6 6; then
		skip "a profile limits the buffers of an AF_XDP packet" "they came with Linux 6.6"
		return
	fi
	imitate b0 i40e
	xsk_sends xsk-zerocopy descriptors=8 await=1
	expect "i40e sends a packet of 8 buffers without a copy" 'wire.good == 1' 'b.tx_xsk_packets == 1'
	imitate b0 mlx5
	xsk_sends xsk-zerocopy descriptors=2
	expect "mlx5 refuses such a socket" "failed == $EOPNOTSUPP"
}

# honours_metadata PROFILE CHECKSUM TIMESTAMP: each is 0 or 1.
honours_metadata() {
	imitate b0 "$1"
	xsk_sends xsk-zerocopy metadata partial await=1
	expect "$1: a socket's metadata gets $2 checksum and $3 timestamp" "wire.good == $2" \
		"wire.bad == 1 - $2" "( stamp_seconds_max > 0 ) == $3"
}

socket_metadata() {
	if ! kernel_at_least 6 11; then
		skip "a profile ignores transmit metadata" "its flag came with Linux 6.11"
		return
	fi
	honours_metadata mlx5 1 1
	honours_metadata igc 0 1
	honours_metadata ice 0 0
}

pages_are_back() {
	awk '/state_hold:/ { held++ } /state_release:/ { released++ }
		END { print held, released; exit !(held && held == released) }' "$trace/trace"
}

# without_leaks COMMAND...: on links of its own, whose pools must give back every page that they took.
without_leaks() {
	local name="no page is left when the links have gone"

	if ! mkdir "$trace" 2>/dev/null; then
		skip "$name" "tracefs is not mounted"
		"$@"
		return
	fi
	at_exit rmdir "$trace"
	printf 'page_pool:page_pool_state_%s\n' hold release >"$trace/set_event"
	"$@"
	clear_ends
	check "$name" wait_until pages_are_back
	echo 0 >"$trace/tracing_on"
}

frags_program() {
	make_chain
	attach b0 scripted
	linear_parts
	empty_linear_part
}

trace=/sys/kernel/tracing/instances/wirenic-$$
load_bpf probe
load_bpf xdp
load_bpf scripted
without_leaks frags_program

make_chain
attach m0 cross
redirect_targets

attach b0 scripted
verdicts_by_default
for profile in "${WITH_XDP[@]}"; do
	imitate b0 "$profile"
	wire_verdicts "$profile"
	front_of_buffer "$profile"
	burst_verdicts "$profile"
done
hints

attach b0 pass
unchecked_mtu gve 2034
unchecked_mtu gve-gqi 2032
unchecked_mtu vmxnet3 3494
unchecked_mtu virtio 3506
imitate b0 ena
check "beside a program, ena's largest MTU is that for XDP" prints 'maxmtu 3498 ' ip -n "$B" -d link show b0
zero_copy_sends with
socket_segments
socket_metadata

attach b0 off
zero_copy_sends without
copying_sockets
beside_merging netvsc lro refused
beside_merging ixgbe lro refused
beside_merging mlx5 lro refused
beside_merging mlx5 rx-gro-hw refused
beside_merging gve rx-gro-hw refused
beside_merging bnxt lro off 10
beside_merging bnxt rx-gro-hw off 10
beside_merging vmxnet3 lro off 0
beside_merging virtio rx-gro-hw on 10
