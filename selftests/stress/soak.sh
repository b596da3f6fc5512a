#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Everything that can be done to a link, in seeded order, under verified traffic
# both ways. A round makes every change and checks the books, and then destroys a
# busy link in each way. Rounds repeat for SOAK_SECONDS; by default there is one.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"

RANDOM=${SEED:-1}
changes=(settings settings offloads profile rings channels coalescing rss rules pause mtu xdp
	zero_copy capture flap move cpu starve kernel_faults rps xps generic_xdp busy_poll threaded
	time qdisc)
endings=(unload remove_lower delete_namespace delete_link)

side() {
	bring_up "${end:0:1}" "$end"
}

change_settings() {
	choose rx-csum complete unnecessary none
	choose rx-layout linear split paged fraglist mbuf streams random
	choose rx-head 0 0 14 61 200
	choose rx-chunk 0 0 97 512 4096
	choose rx-align 16 0 1 34 63
	choose rx-copybreak 0 256 2000
	choose rx-gro-usecs 0 0 300
	choose pad zero garbage off
	choose wire-mtu 0 1280 1500
	choose tx-max-frags 0 0 1 8
	choose tx-min-mss 0 0 600
	choose tso-max-size 524280 65536 2048
	choose tx-shred 0 0 127 1001
	choose dma on off
	choose rx-jumbo-mtu 0 1500
	choose rx-complete-except none short,non-ip,xdp
	choose tx-frags-per-segment off on
	choose reset-on none mtu,rings,channels,xdp,xsk,lro
	choose xdp-wire-csum off on
	choose xdp-headroom 0 2 192
	choose xdp-linear 0 256
	choose xdp-empty-linear off on
	choose audit on off
	choose seed "$RANDOM"
	configure "$end" "${words[@]}"
}

# With no qdisc, senders work on the receiver's lanes themselves.
change_qdisc() {
	local kind

	pick noqueue noqueue pfifo_fast
	kind=$REPLY
	on "$end" tc qdisc replace dev "$end" root "$kind"
}

change_offloads() {
	local name

	for name in tx-scatter-gather tx-tcp-segmentation tx-udp-segmentation tx-checksum-ip-generic; do
		choose "$name" on on on off
	done
	for name in tx-checksum-fcoe-crc rx-checksum rx-hashing gro rx-gro-hw lro; do
		choose "$name" on off
	done
	configure "$end" "${words[@]}"
}

# With its quirks, a profile would refuse the other changes. stress/profiles.sh keeps them.
change_profile() {
	pick default no-offload e1000e ixgbe i40e mlx5 ena gve virtio
	configure "$end" profile "$REPLY" quirks off
}

change_rings() {
	choose tx 16 17 256 4096
	choose rx 16 100 256 4096
	on "$end" ethtool -G "$end" "${words[@]}"
}

change_channels() {
	choose combined 1 2 3 4
	on "$end" ethtool -L "$end" "${words[@]}"
}

change_coalescing() {
	choose rx-usecs 0 0 50 2000
	choose rx-frames 0 1 32
	on "$end" ethtool -C "$end" "${words[@]}"
}

change_rss() {
	on "$end" ethtool -X "$end" equal 1
	on "$end" ethtool -X "$end" default
}

# The floods meet rules and a context that come and go.
change_rules() {
	on "$end" ethtool -K "$end" ntuple on
	pick sd sdfn sdfn vt
	on "$end" ethtool -N "$end" rx-flow-hash udp4 "$REPLY"
	pick 0 -1
	on "$end" ethtool -N "$end" flow-type udp6 action "$REPLY" loc 1
	if on "$end" ethtool -X "$end" context new >/dev/null; then
		on "$end" ethtool -N "$end" flow-type ip4 context 1 loc 0
		grows "$B" b0 rx_frames 20
		on "$end" ethtool -N "$end" delete 0
		on "$end" ethtool -X "$end" context 1 delete
	fi
	on "$end" ethtool -K "$end" ntuple off
}

# Starving then makes the end send PAUSE frames. ethtool fails if nothing would change.
change_pause() {
	choose rx on on off
	choose tx on on off
	on "$end" ethtool -A "$end" "${words[@]}" &>/dev/null || true
}

change_mtu() {
	pick 68 1280 1501 9000 65535
	on "$end" ip link set "$end" mtu "$REPLY"
	pick 1500 1500 4000 9000
	set_mtu "$REPLY"
	side
}

# A profile may have left rules that refuse a program at this MTU, or with these channels.
allow_xdp() {
	configure "$end" lro off rx-gro-hw off xdp-single-buffer off xdp-half-queues off
}

change_xdp() {
	allow_xdp
	attach_xdp "$end" measure
	attach_xdp "$end" reflect
	attach_xdp "$end" off
}

# A socket takes frames from the flood until its buffers run out, while its queue is replaced.
change_zero_copy() {
	local ns=${end:0:1}

	ns=${ns^^}
	allow_xdp
	attach_xdp "$end" to_socket_in_pieces
	pick 16 100 4096
	observe run xsk="${!ns}/$end" xsk-zerocopy descriptors=1 -- \
		"$helper" in "${!ns}" ethtool -G "$end" rx "$REPLY"
	attach_xdp "$end" off
}

change_generic_xdp() {
	local program

	for program in pass reflect; do
		on "$end" ip -force link set "$end" xdpgeneric pinned "$pins/$program"
		grows "$B" b0 rx_frames 20
	done
	on "$end" ip link set "$end" xdpgeneric off
}

# steer rx|tx FILE: gives each of those queues its CPUs, and then changes the queues under them.
steer() {
	local queue

	on "$end" ethtool -L "$end" combined 4
	for queue in 0 1 2 3; do
		pick 0 1 2 3
		set_sysfs "$end" "queues/$1-$queue/$2" "$REPLY"
	done
	change_channels
}

change_rps() {
	steer rx rps_cpus
}

change_xps() {
	steer tx xps_cpus
}

# The floods keep making sockets, which then poll the lanes themselves.
change_busy_poll() {
	pick 0 2
	set_sysfs "$end" napi_defer_hard_irqs "$REPLY"
	pick 0 200000
	set_sysfs "$end" gro_flush_timeout "$REPLY"
	set_busy_poll 200
	change_rings
	grows "$B" b0 rx_frames 100
	pick 0 200
	set_busy_poll "$REPLY"
}

set_busy_poll() {
	set_sysctl "" net/core/busy_{read,poll}="$1"
}

change_threaded() {
	set_sysfs "$end" threaded 1
	change_channels
	grows "$B" b0 rx_frames 20
	pick 0 1 1
	set_sysfs "$end" threaded "$REPLY"
}

# The clock goes away under a daemon that has it open, and the next one stays.
change_time() {
	local daemon

	choose ptp-drift 0 -1000000 50000
	configure "$end" ptp on "${words[@]}"
	namespace_of "$end"
	spawn "$REPLY" ptp4l -i "$end" -H -2 -q --masterOnly 1 --logSyncInterval -6 \
		--logAnnounceInterval -3 --tx_timestamp_timeout 2000 --fault_reset_interval ASAP \
		--uds_address "$tmp/ptp4l"
	daemon=$!
	grows "$REPLY" "$end" tx_hw_timestamps 5
	on "$end" phc_ctl -qQ "$end" adj 1 freq 1000
	configure "$end" ptp off
	stop $daemon
	configure "$end" ptp on
	on "$end" hwstamp_ctl -i "$end" -t 1 -r 1 >/dev/null
}

change_capture() {
	on "$end" wirenic capture "$end" -c 50 -w /dev/null 2>/dev/null
}

change_flap() {
	on "$end" ip link set "$end" down
	side
}

change_move() {
	local home=${end:0:1}

	home=${home^^}
	on "$end" ip link set "$end" netns "$C" up
	ip -n "$C" link set "$end" netns "${!home}"
	side
}

change_cpu() {
	local online=/sys/devices/system/cpu/cpu1/online

	echo 0 >$online
	grows "$B" b0 rx_frames 20
	echo 1 >$online
}

change_starve() {
	pick 1 2 10
	configure "$end" alloc-fail "$REPLY"
	configure "$end" alloc-fail 0
}

# Only atomic allocations fail, so this script's own do not.
change_kernel_faults() {
	faults probability=10
	sleep 1
	faults probability=0
}

end_by_remove_lower() {
	ip_batch "$A" "address flush dev a0" "link add link a0 name a1 type wirenic" &&
		bring_up a a1 && grows "$A" a1 rx_frames 100 && ip -n "$A" link del a0
}

end_by_delete_link() {
	ip -n "$B" link del b0
}

shuffle_changes() {
	local i j

	for ((i = ${#changes[@]} - 1; i > 0; i--)); do
		j=$((RANDOM % (i + 1))) REPLY=${changes[i]}
		changes[i]=${changes[j]} changes[j]=$REPLY
	done
}

# No checksum may fail either: the stack would hide such damage by dropping the packet.
check_books() {
	local ns errors=0 name count

	ip -n "$A" link set a0 down
	ip -n "$B" link set b0 down
	read_counters a "$A" a0
	read_counters b "$B" b0
	for ns in "$A" "$B"; do
		in_ns "$ns" nstat -asz '*InCsumErrors' >"$tmp/errors"
		while read -r name count _; do
			[[ $name != *InCsumErrors ]] || errors=$((errors + count))
		done <"$tmp/errors"
	done
	expect "$1" "$(conserved a b)" "$(conserved b a)" "$errors == 0" \
		'a.audit_bad_frame == 0' 'b.audit_bad_frame == 0' 'forth.damaged == 0' \
		'back.damaged == 0' 'forth.tcp_bytes > 0' 'back.tcp_bytes > 0'
}

churn() {
	local change end words

	make_pair
	start_flood all
	shuffle_changes
	for change in "${changes[@]}"; do
		pick a0 b0
		end=$REPLY words=()
		"change_$change"
	done
	check "round $round: TCP still crosses" carries_tcp
	stop_flood
	check_books "round $round: nothing is damaged, and every frame is accounted for"
	echo "# $(verified) bytes verified"
}

verified() {
	local name total=0

	for name in {forth,back}.{tcp,udp}_bytes; do
		value "$name" && total=$((total + REPLY))
	done
	echo $total
}

# Only TCP is sent, since two flipped bits in one fragmented datagram can cancel out.
destroy() {
	local ending end=b0 words

	start_flood tcp
	for ending in "${endings[@]}"; do
		make_pair
		words=(corrupt 50)
		change_settings
		grows "$B" b0 rx_frames 100
		check "round $round: ${ending//_/ } under load" "end_by_$ending"
	done
	stop_flood
	expect "round $round: no flipped bit is delivered" 'forth.damaged == 0' 'back.damaged == 0' \
		'forth.tcp_bytes > 0'
}

has_fault_injection || skip_all "the kernel has no fault injection"
[[ -e /sys/devices/system/cpu/cpu1/online ]] || skip_all "needs two CPUs"
at_exit faults probability=0
at_exit set_busy_poll 0
setup_ns C
load_bpf xdp

for ((round = 1; round == 1 || SECONDS < ${SOAK_SECONDS:-0}; round++)); do
	churn
	destroy
	# New namespaces, so that the stack's counters start from zero.
	ip netns del "$A"
	ip netns del "$B"
	A=''
done
