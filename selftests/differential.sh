#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The same traffic over macvlan and over an uplink must fare the same.
#
#   $A: a0 on alow ---- b0 :$B
#
# b0 is the last of the NICs. alow is the first, or with three NICs a bond of the first two.
# DIFFERENTIAL=full tries every path in every state of alow; STATES and PATHS choose some.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/nics.sh
. "$here/lib/nics.sh"
# shellcheck source=selftests/differential/paths.bash
. "$here/differential/paths.bash"
# shellcheck source=selftests/differential/judge.bash
. "$here/differential/judge.bash"
# shellcheck source=selftests/differential/excuses.bash
. "$here/differential/excuses.bash"

reject() {
	echo "# there is no $1 '$2'"
	exit 2
}

# No GRE has both a key and a checksum: GRO takes that checksum for the key, so it merges nothing,
# and reorders by chance.
choose_work() {
	local name

	states=(offloads+gro fraglist)
	paths=(plain multicast vlan esp-{transport,tunnel} vxlan{,-csum} geneve6-csum gre4-nokey-csum ipip)
	if [[ ${DIFFERENTIAL-} == full ]]; then
		states=(offloads+gro offloads+fraglist bare fraglist)
		paths=(plain multicast vlan qinq esp-{transport,tunnel} {vxlan,geneve}{,6}{,-csum}
			remcsum gbp gre4 gre6 gretap {gre4,gre6,tap}-nokey-csum gretap6-csum gre4-seq
			{fou,gue}{,-csum} gue-remcsum ipip sit ip6tnl)
	fi
	[[ -z ${STATES-} ]] || read -ra states <<<"$STATES"
	[[ -z ${PATHS-} ]] || read -ra paths <<<"$PATHS"
	for name in "${states[@]}"; do
		[[ $name == @(offloads?(+gro|+fraglist)|bare|gro|fraglist) ]] || reject state "$name"
	done
	for name in "${paths[@]}"; do
		[[ -v path_number[$name] || -v TUNNELS[$name] ]] || reject path "$name"
	done
}

take_nics() {
	local end

	driver_of "${nics[0]}"
	driver=$REPLY lowers=(alow)
	borrow_nic "${nics[-1]}" b0
	if ((${#nics[@]} == 2)); then
		borrow_nic "${nics[0]}" alow
	else
		driver=bond lowers=(anic0 anic1)
		borrow_nic "${nics[0]}" anic0
		borrow_nic "${nics[1]}" anic1
		modprobe bonding max_bonds=0
		ip_batch "$A" "link add alow type bond mode active-backup" \
			"link set anic"{0,1}" master alow"
	fi
	ip -n "$A" link set alow address $A_MAC arp off up
	at_exit restore_nics
	features b0 gro off
	# virtio-net changes its filter a moment after a group is joined.
	ip -n "$B" link set b0 allmulticast on
	for end in b0 "${lowers[@]}"; do
		queue_patiently "$end"
		# GRO then waits for more, and does not merge only what one poll happens to find.
		set_sysfs "$end" gro_flush_timeout 1000000
	done
}

# As drivers have them at first, for the tests that follow.
restore_nics() {
	local end

	state='offloads+gro'
	set_state
	features b0 gro on
	ip -n "$B" link set b0 allmulticast off
	for end in b0 "${lowers[@]}"; do
		set_sysfs "$end" gro_flush_timeout 0
	done
}

# The default qdisc drops what a slow host has kept waiting.
queue_patiently() {
	on "$1" tc qdisc replace dev "$1" root pfifo limit 1000
}

set_state() {
	local offloads=off gro=off list=off end name words=()

	[[ $state != offloads* ]] || offloads=on
	[[ $state != *@(gro|fraglist) ]] || gro=on
	[[ $state != *fraglist ]] || list=on
	for name in tx rx sg tso txvlan rxvlan; do
		words+=("$name" "$offloads")
	done
	for end in "${lowers[@]}"; do
		# ethtool fails if all that it was to change is fixed, so the result is what counts.
		features "$end" "${words[@]}" gro $gro rx-gro-list $list 2>/dev/null || true
		prints "scatter-gather: ($offloads|off .(fixed|req)).*generic-receive-offload: $gro.*rx-gro-list: $list" \
			on "$end" ethtool -k "$end"
		wait_up "$A" "$end"
	done
	wait_up "$A" alow
}

# plan_transfers PATH: adds their names to $cases, and the helper's lines to both files of requests.
# Reading the counters costs more than a transfer, so a path's last report has all of its errors,
# unless some are expected and must be told apart.
plan_transfers() {
	local transfer direction name counters="near=$A far=$B" each='' for_control=() for_uplink=()
	local patient=$((2 * LEAST_RTO + 1)) control_waits uplink_waits

	transfers_of "$1"
	for transfer in $REPLY; do
		for direction in out in; do
			name=$driver/$state/$1/$transfer/$direction
			control_waits=$patient uplink_waits=$patient
			[[ ! -v fails_over[$name] ]] || each=$counters
			case ${fails_over[$name]-} in
			macvlan) control_waits=1 ;;
			both) control_waits=1 uplink_waits=1 ;;
			esac
			request_for "$1" "$transfer" $direction
			# The first reading of all is the baseline.
			((${#cases[@]})) || REPLY+=" $counters"
			cases+=("$name")
			for_control+=("$REPLY patience=$control_waits")
			for_uplink+=("$REPLY patience=$uplink_waits")
		done
	done
	for_control[-1]+=" $counters" for_uplink[-1]+=" $counters"
	printf "%s $each\n" "${for_control[@]}" >>"$tmp/control"
	printf "%s $each\n" "${for_uplink[@]}" >>"$tmp/uplink"
}

# add_upper KIND...
add_upper() {
	ip -n "$A" link add link alow name a0 type "$@"
	queue_patiently a0
	start_end a
	wait_for_hosts "2001:db8:${path_number[qinq]}::"
}

is_connected() {
	observe ping from="$A" address="2001:db8:${path_number[plain]}::2" count=1 patience=1 && holds intact
}

# measure control|uplink: makes the transfers, and keeps in that array what is to be compared.
measure() {
	wait_until is_connected
	false_alarms_of "$driver"
	"$helper" batch <"$tmp/$1" | sed -E "s/($REPLY|sent|elapsed_us)=[0-9]+ //g
		s/(damaged|error|reordered|timestamps)=0 //g; /intact=1/s/received=[0-9]+ //; s/ $//" >"$tmp/reports"
	mapfile -t "$1" <"$tmp/reports"
	rm "$tmp/$1"
}

is_merging() {
	observe tcp from="$B" to="$A" address="$A4" bytes=40000 wire="$A/alow" patience=5 &&
		holds 'wire.oversize > 0'
}

has_clean_audit() {
	on a0 ethtool -S a0 | grep audit_ >"$tmp/audit" && ! grep -v ': 0$' "$tmp/audit"
}

compare() {
	local cases=() control uplink path

	set_state
	excuse_kernel "$state"
	for path in "${paths[@]}"; do
		plan_transfers "$path"
	done

	add_upper macvlan mode passthru
	measure control
	ip -n "$A" link del a0
	add_upper wirenic
	measure uplink
	for path in "${paths[@]}"; do
		judge_path "$driver" "$state" "$path"
	done
	check "$driver, $state: the audit finds nothing" has_clean_audit
	[[ $state != *@(gro|fraglist) ]] ||
		check "$driver, $state: the lower device really merges" wait_until is_merging
	ip -n "$A" link del a0
}

find_nics
((${#nics[@]} >= 2)) || skip_all "needs tools/vm --nics or WIRENIC_NICS"
choose_work
setup_ns A B
take_nics
[[ -z ${VM_KERNEL-} ]] || excuse_models
start_end b
add_paths "${paths[@]}"
for state in "${states[@]}"; do
	compare
done
