#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# One profile follows another while a second process makes control requests, under verified traffic.
# So operations vanish under requests that have begun, and resets overlap with everything. Then the
# quirks of XDP's buffers come in any combination, and links go in each way during a reset.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"

RANDOM=${SEED:-1}

# A request that would keep the floods from working afterwards is left out.
requests() {
	grep -E '^(mtu 1[0-9]{3}|mtu 9000|rings|channels|pause|restart|xdp|xsk|timestamps|rss|feature rx)' \
		"$here/control/requests" | shuf -n "${PROFILE_REQUESTS:-60}" --random-source="$helper" |
		sed 's/ eventually//; s/ nowait//; s/$/ nowait/'
}

make_pair
load_bpf xdp
start_flood all
requests >"$tmp/requests"
spawn "" "$helper" control dev="$B/b0" pins="$pins" list="$tmp/requests" >"$tmp/answers"
asker=$!

# Any profile may find a state that it forbids.
applied=0
while kill -0 $asker 2>/dev/null; do
	for profile in e1000 mlx5 genet gve-gqi vmxnet3 bnxt ena i40e default; do
		! configure b0 profile $profile reset-msecs $((applied % 2 * 20)) 2>/dev/null || ((++applied))
	done
done
check "every request is answered" wait $asker
check "while profiles come and go" test $applied -gt 1

check "default then applies, whatever was left" configure b0 profile default
printf '%s\n' 'xdp native off' 'xdp generic off' 'mtu 1500' 'pause rx off tx off' |
	"$helper" control dev="$B/b0" list=- >/dev/null
bring_up b b0
check "and the link works" wait_until carries_tcp
stop_flood
ip -n "$A" link set a0 down
read_counters a "$A" a0
read_counters b "$B" b0
expect "every frame is received or counted" "$(conserved a b)" "$(conserved b a)" \
	'forth.damaged == 0' 'back.damaged == 0'

# maul_round: frames of many sizes meet a program that moves their edges, under random quirks.
maul_round() {
	local words=() mtu program

	choose xdp-headroom 0 1 39 40 41 192 256
	choose xdp-linear 0 256 1001 3562
	choose xdp-empty-linear off on
	choose xdp-max-mtu 0 1500 3562
	choose xdp-lacks none meta
	choose xdp-merging allowed paused
	choose rx-gro-hw off on
	choose rx-jumbo-mtu 0 68 1500
	choose rx-jumbo-head 0 14 65535
	choose rx-jumbo-chunk 256 4096
	choose rx-align 0 13 63
	choose pad off zero
	choose alloc-fail 0 5
	pick 1500 3562 3800 9000 65535
	mtu=$REPLY
	pick maul maul_pieces maul_pieces
	program=$REPLY
	echo "MTU $mtu, $program, ${words[*]}"
	attach_xdp b0 off && set_mtu 1500 && configure b0 "${words[@]}" && attach_xdp b0 "$program" &&
		set_mtu "$mtu" || return
	observe udp from="$A" to="$B" address="$B4" count=40 size=1 grow=$(((mtu - 29) / 39)) lossy
	holds 'sent == 40'
}

maul_rounds() {
	local round

	for ((round = 0; round < ${PROFILE_REQUESTS:-60} / 3; round++)); do
		maul_round || return
	done
}

make_pair
load_bpf maul
configure b0 xdp-mtu-change unchecked
check "programs move a frame's edges, whatever its buffer" maul_rounds
ip -n "$A" link set a0 down
seen=''
read_counters b "$B" b0
expect "and each frame has one outcome" b.rx_xdp_{pass,drop,tx,redirect,errors} b.rx_drop_oversize \
	'b.rx_frames == b.rx_xdp_pass + b.rx_xdp_drop + b.rx_xdp_tx + b.rx_xdp_redirect + b.rx_xdp_errors'

# A frame waits for memory for a second at most, so this may need another try.
outlives_its_program() {
	attach_xdp b0 off && set_mtu 3800 && attach_xdp b0 maul_pieces &&
		configure b0 alloc-fail 1 || return
	on a0 bash -c "printf %3758s >/dev/udp/$B4/9"
	on b0 ip -force -batch - <<-END
		link set b0 mtu 1500
		link set b0 xdpdrv pinned $pins/inside
		link set b0 type wirenic alloc-fail 0
	END
	! counts b0 rx_xdp_pass 0 || ! counts b0 rx_xdp_errors 0
}

make_pair
configure b0 xdp-headroom 40
wait_until outlives_its_program
check "a long frame that meets a new program stays inside its page" counts b0 rx_xdp_errors 0

# Both ends are being reset, and the work that ends the resets is due at any moment.
goes_in_reset() {
	make_pair && configure a0 reset-on mtu reset-msecs 60000 &&
		configure b0 reset-on up,mtu reset-msecs $((1 + RANDOM % 20)) && set_mtu 1400 && "$@"
}

moves_and_returns() {
	ip -n "$B" link set b0 netns "$A" && ip -n "$A" link set b0 up &&
		ip -n "$A" link set a0 netns "$B" && ip -n "$B" link set a0 up && wait_up "$A" b0 &&
		ip -n "$A" link del b0
}

check "during a reset, the ends can change namespaces" goes_in_reset moves_and_returns
check "their namespace can go" goes_in_reset end_by_delete_namespace
check "and so can the module" goes_in_reset end_by_unload
