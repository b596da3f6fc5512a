#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# PTP clocks and hardware timestamps, between a0 and b0. Both stamps of a packet are of one
# instant, so no figure here depends on the machine's speed.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/batch.sh
. "$here/lib/batch.sh"
need_commands ptp4l phc_ctl hwstamp_ctl

shopt -s nullglob
readonly SECOND=1000000000 CABLE=100

# clocks N: the machine has N more than at the start.
clocks() {
	local now=(/sys/class/ptp/*)

	((${#now[@]} == ${#first_clocks[@]} + $1))
}

stamps() {
	traffic stamps 4 wire= "$@"
}

switches() {
	check "a new link has no clock" prints 'PTP Hardware Clock: none' on a0 ethtool -T a0
	check "and refuses hardware timestamps" refuses 'not supported' on a0 hwstamp_ctl -i a0 -t 1

	configure a0 ptp on
	configure b0 ptp on
	check "ptp on gives each end a clock" clocks 2
	check "and offers timestamps" prints 'hardware-transmit.*hardware-receive.*Clock: [0-9]' \
		on a0 ethtool -T a0
	stamps
	expect "they are off until asked for" 'tx_hardware + rx_hardware == 0' 'tx_software == 2'

	check "a PTP filter is widened to all" prints 'rx_filter 1$' on b0 hwstamp_ctl -i b0 -r 12
	on a0 hwstamp_ctl -i a0 -t 1 >/dev/null
}

timestamps() {
	local lag

	stamps
	expect "a packet is stamped at both ends" 'tx_hardware == 2' 'rx_hardware == 2' \
		'tx_software == 0' 'lag_min == lag_max' 'a.tx_hw_timestamps == 2'
	value lag_min && lag=$REPLY

	stamps segments=40 size=1000
	expect "a segmented packet has one stamp" 'a.tx_uso_packets == 2' 'tx_hardware == 2' \
		'rx_hardware == 80' "lag_min == $lag" "lag_max == $lag"

	configure b0 rx-layout fraglist
	on b0 phc_ctl -qQ b0 adj 1
	stamps segments=3 size=1000
	expect "a step of the clock shows" "lag_min == $lag + $SECOND" "lag_max == $lag + $SECOND"

	configure b0 ptp-drift -50000
	stamps
	expect "so does its drift" 'gain_ppb > -50030' 'gain_ppb < -49970'
	on b0 phc_ctl -qQ b0 freq 20000
	stamps
	expect "and a correction adds to that" 'gain_ppb > -30030' 'gain_ppb < -29970'
	on b0 phc_ctl -qQ b0 freq 0
}

# stamps_only 'PROFILE [KEY VALUE...]' FILTER KIND...: b0 stamps just those kinds of frame.
stamps_only() {
	local v1=(port=319 "begin=0001$(printf %060d 0)") ptp=(type=0x88f7) kind words stamped='' wanted
	local kinds=(
		"udp 4" "ntp 4 port=123"
		"v1-sync 4 ${v1[*]}00" "v1-delay-req 4 ${v1[*]}01" "v1-follow-up 4 ${v1[*]}02"
		"sync4 4 port=319 begin=0002" "delay-req6 6 port=319 begin=0102"
		"tagged-pdelay4 4 port=319 begin=0202 vlan=0x6000" "follow-up4 4 port=320 begin=0802"
		"sync2 4 ${ptp[*]} begin=0002" "tagged-delay-req2 4 ${ptp[*]} begin=0102 vlan=0x6000"
		"announce2 4 ${ptp[*]} begin=0b02")

	read -ra words <<<"$1"
	configure b0 profile "${words[@]}"
	prints '=> OK' "$helper" control dev="$B/b0" list=- <<<"timestamps off $2"
	for kind in "${kinds[@]}"; do
		read -ra words <<<"$kind"
		inject "${words[@]:1}" stamped await=1 a= b=
		value wire.stamped || REPLY=lost
		[[ $REPLY == 0 ]] || stamped+=" ${words[0]}=$REPLY"
	done
	[[ $3 != all ]] || set -- "$1" "$2" "${kinds[@]%% *}"
	printf -v wanted ' %s=1' "${@:3}"
	check "$1 stamps the right frames for filter $2" diff - <(echo "$stamped") <<<"$wanted"
}

filters() {
	local v2_events=(sync4 delay-req6 tagged-pdelay4 sync2 tagged-delay-req2)
	local narrow='igc stamp-filters all,v2-l4-event,v2-l2-event,ntp-all'

	stamps_only ice ptpv2-event all
	stamps_only bnxt ptpv2-sync sync4 sync2
	stamps_only e1000e ptpv2-l2-sync sync2
	stamps_only ixgbe ptpv2-l2-sync "${v2_events[@]}"
	stamps_only ixgbe ptpv1-l4-sync v1-sync
	stamps_only ixgbe ptpv1-l4-delay-req v1-delay-req
	stamps_only i40e ptpv1-l4-sync v1-sync v1-delay-req
	stamps_only i40e ptpv2-event "${v2_events[@]}"
	stamps_only "$narrow" ptpv2-l4-sync sync4 delay-req6 tagged-pdelay4
	stamps_only "$narrow" ptpv2-l2-sync sync2 tagged-delay-req2
	stamps_only "$narrow" ntp-all ntp
}

# locked FREQUENCY: the last five offsets that the servo reported while locked were under 100 ns,
# and their frequencies match this pattern.
locked() {
	[[ $(tail -n 5 "$tmp/follower" | grep -cE "offset +-?[0-9]{1,2} s2 freq +$1 ") == 5 ]]
}

# ptp4l_locks NAME [FREQUENCY]
ptp4l_locks() {
	local options=(-H -2 -q -m --logSyncInterval -4 --logMinDelayReqInterval -4 --summary_interval -4
		--logAnnounceInterval -2 --tx_timestamp_timeout 60000 --sanity_freq_limit 0) leader follower

	spawn "$A" ptp4l -i a0 "${options[@]}" --uds_address "$tmp/a" --masterOnly 1 >"$tmp/leader"
	leader=$!
	spawn "$B" ptp4l -i b0 "${options[@]}" --uds_address "$tmp/b" -s --clock_servo linreg \
		--announceReceiptTimeout 255 >"$tmp/follower"
	follower=$!
	check "$1" wait_until locked "${2-[-+][0-9]+}"
	stop $follower
	stop $leader
}

synchronize() {
	local left

	configure b0 ptp-drift 50000
	ptp4l_locks "ptp4l locks" '[+](4[5-9]|5[0-4])[0-9]{3}'
	check "from an offset of a second" prints 'offset +(100|99)[0-9]{7} s0' cat "$tmp/follower"
	stamps
	# The servo works off each offset by the next message, at 16 ppb for a nanosecond. So its
	# last frequency is not quite the drift.
	left=$(awk '/ s2 freq / { left = 50000 - $7 } END { print left }' "$tmp/follower")
	expect "and has removed that and a drift of 50 ppm" "lag_min > $CABLE - 100000" \
		"lag_max < $CABLE + 100000" "gain_ppb > $left - 100" "gain_ppb < $left + 100"
}

removal() {
	local device clock

	[[ $(on b0 ethtool -T b0) =~ Clock:\ ([0-9]+) ]] && device=/dev/ptp${BASH_REMATCH[1]}
	exec {clock}<"$device"
	configure b0 ptp off
	check "ptp off removes a clock that is open" clocks 1
	exec {clock}<&-
	stamps
	expect "and ends its timestamps" 'tx_hardware == 2' 'rx_hardware == 0'

	ip -n "$A" link del a0
	check "deleting a link removes its clock" clocks 0
	check "a user namespace gets timestamps, and no device" prints 'hardware-transmit.*Clock: none' \
		unshare -Urn sh -c 'wirenic add u0 ptp on && ethtool -T u0'
}

[[ -d /sys/class/ptp ]] || skip_all "the kernel has no PTP clocks"
first_clocks=(/sys/class/ptp/*)
make_pair
switches
timestamps
synchronize
removal

make_pair
filters
configure a0 profile i40e
ptp4l_locks "ptp4l locks under i40e, which stamps only its events"
