#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the profiles refuse, and what resets them, for the drivers that QEMU cannot run. The tables
# in refusals/ give each driver's answers as its source has them. control.sh has the other drivers.

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

declare -rA ERRNOS=([ok]=OK [inval]=EINVAL [nosup]=EOPNOTSUPP [busy]=EBUSY [range]=ERANGE
	[nospc]=ENOSPC [perm]=EPERM [again]=EAGAIN [nodev]=ENODEV [nxio]=ENXIO [down]=ENETDOWN
	[done]='OK done' [no]='OK ignored' [all]='OK on all' [v1]='OK on ptpv1-l4-event'
	[v2]='OK on ptpv2-event' [v1sync]='OK on ptpv1-l4-sync' [v2sync]='OK on ptpv2-sync')
requests=() patterns=()

# plan REQUEST [PATTERN]: the answer must match PATTERN, if there is one.
plan() {
	requests+=("$1") patterns+=("${2-}")
}

# plan_row CELL REQUESTS: they are separated by ";", and the cell is about the one with a "*".
plan_row() {
	local steps step changes=0

	[[ $1 != - ]] || return 0
	[[ $1 != *+ ]] || changes=2
	IFS=';' read -ra steps <<<"$2"
	for step in "${steps[@]}"; do
		step=${step##+( )}
		if [[ $step == \** ]]; then
			plan "${step#\*}" "=> ${ERRNOS[${1%+}]}[^|]* \\| changes=$changes "
		else
			plan "$step"
		fi
	done
}

# ethtool_set_rxnfc() in these kernels reads the RSS settings first, and fails on an end without any.
rules_need_rss() {
	kernel_at_least 6 8 && ! kernel_at_least 6 12
}

# kernel_passes_on PROFILE REQUESTS
kernel_passes_on() {
	case $1:$2 in
	*data-split*) kernel_at_least 6 8 ;;
	*'rss context'*) has_rss_contexts ;;
	genet:*'*rule '*) ! rules_need_rss ;;
	esac
}

plan_answers() {
	local cells steps column=0

	while IFS='|' read -r cells steps; do
		read -ra cells <<<"$cells"
		if [[ ${cells[0]} == default ]]; then
			for ((column = 0; column < ${#cells[@]}; column++)); do
				[[ ${cells[column]} != "$1" ]] || break
			done
		elif kernel_passes_on "$1" "$steps"; then
			plan_row "${cells[column]}" "$steps"
		fi
	done < <(grep -v '^#\|^$' "$here/refusals/answers")
}

# plan_ring rx|tx LEAST USUAL MOST BELOW SIZE ROUNDED: the last is "inval" if SIZE is refused.
plan_ring() {
	local below="=> OK .*rings.$1=$2( |$)" rounded="=> OK .*rings.$1=$7( |$)"

	[[ $2 != - ]] || return 0
	[[ $5 == raised ]] || below='=> EINVAL'
	[[ $7 != inval ]] || rounded='=> EINVAL'
	plan state "rings.$1=$3 .*rings.$1-max=$4 "
	plan "rings $1 $(($2 - 1))" "$below"
	plan "rings $1 $2" '=> OK'
	plan "rings $1 $4" "=> OK .*rings.$1=$4( |$)"
	plan "rings $1 $(($4 + 1))" '=> EINVAL'
	plan "rings $1 $6" "$rounded"
	plan "rings $1 $3" '=> OK'
}

plan_limits() {
	local row

	read -ra row < <(grep "^$1 " "$here/refusals/limits")
	plan state "max-mtu=${row[2]} min-mtu=${row[1]} "
	plan "mtu ${row[1]}" '=> OK'
	plan "mtu $((row[1] - 1))" '=> EINVAL'
	plan "mtu ${row[2]}" '=> OK'
	plan "mtu $((row[2] + 1))" '=> EINVAL'
	if [[ ${row[3]} != - ]]; then
		plan 'feature rx-lro off rx-gro-hw off'
		plan "mtu $((row[3] + 1))" '=> OK'
		plan 'xdp native pass' '=> E.*\(profile '"$1"'\)'
		plan "mtu ${row[3]}" '=> OK'
		plan 'xdp native pass' '=> OK'
		plan 'xdp native off' '=> OK'
	fi
	plan 'mtu 1500' '=> OK'
	plan_ring rx "${row[@]:4:3}" "${row[10]}" 600 "${row[11]}"
	plan_ring tx "${row[@]:7:3}" "${row[10]}" 600 "${row[11]}"
}

# answers_as_planned PROFILE: on a new end, which has one of its four queues in use.
answers_as_planned() {
	local answers i status=0

	ip -n "$A" link add a0 up type wirenic peer name b0 address "$B_MAC" netns "$B" &&
		configure b0 profile "$1" reset-msecs 0 || return
	mapfile -t answers < <(printf '%s\n' "${requests[@]}" |
		"$helper" control dev="$B/b0" pins="$pins" list=-)
	ip -n "$A" link del a0
	for i in "${!requests[@]}"; do
		[[ ${answers[i]-} =~ ${patterns[i]:-.} ]] && continue
		echo "expected '${patterns[i]}' of: ${answers[i]-${requests[i]}}"
		status=1
	done
	return $status
}

setup_ns A B
load_bpf xdp
kernel_at_least 6 8 || skip "the answers to tcp-data-split" "needs Linux 6.8"
has_rss_contexts || skip "the answers to a new RSS context" "Linux 6.8 to 6.11 have an interface of their own"
! rules_need_rss || skip "genet's answers to rules" "this kernel refuses rules on an end without RSS"
read -ra profiles < <(grep -m 1 ^default "$here/refusals/answers")
for profile in "${profiles[@]}"; do
	requests=() patterns=()
	plan_answers "$profile"
	check "$profile: $(printf %s "${patterns[@]}" | grep -o '=>' | wc -l) requests get the driver's answers" \
		answers_as_planned "$profile"
	requests=() patterns=()
	plan_limits "$profile"
	check "$profile: the MTU and the rings have the driver's limits" answers_as_planned "$profile"
done
