# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # differential.sh has the reports
#
# The verdict on a path. It reads three arrays with an element for each transfer: its name in
# "cases", and what the helper reported over macvlan in "control" and over the uplink in "uplink".

# What a transfer reports when all of it arrived and no error counter moved.
readonly FLAWLESS='intact=1'

declare -A fails_over=() cause_of=()

# excuse OVER CAUSE CASE...: these must fail over "macvlan" alone, or over "both". For a fault that
# strikes by chance, OVER lists all that may happen, as in "macvlan|neither".
excuse() {
	local name

	for name in "${@:3}"; do
		fails_over[$name]=$1 cause_of[$name]=$2
	done
}

# failing INDEX: stores in REPLY over what that transfer failed.
failing() {
	case ${control[$1]},${uplink[$1]} in
	"$FLAWLESS,$FLAWLESS") REPLY=neither ;;
	*",$FLAWLESS") REPLY=macvlan ;;
	"$FLAWLESS,"*) REPLY=uplink ;;
	*) REPLY=both ;;
	esac
}

# judge_path DRIVER STATE PATH
judge_path() {
	local title="$1, $2: $3" at=$1/$2/$3/ i name expected agreed=0 wrong=() excused=()

	for i in "${!cases[@]}"; do
		name=${cases[i]}
		[[ $name == "$at"* ]] || continue
		if [[ -z ${control[i]-} || -z ${uplink[i]-} ]]; then
			wrong+=("${name#"$at"}: a report is missing")
			continue
		fi
		expected=${fails_over[$name]-neither}
		failing "$i"
		if [[ "|$expected|" != *"|$REPLY|"* ]]; then
			wrong+=("${name#"$at"}: $expected should fail: macvlan ${control[i]}; uplink ${uplink[i]}")
		elif [[ $REPLY == neither ]]; then
			((++agreed))
		else
			excused[i]="it fails over $REPLY: ${cause_of[$name]}"
		fi
	done
	for name in "${!fails_over[@]}"; do
		[[ $name != "$at"* || " ${cases[*]} " == *" $name "* ]] ||
			wrong+=("${name#"$at"}: it has an excuse, and there is no such transfer")
	done

	if ((${#wrong[@]})); then
		fail "$title" "${wrong[@]}"
	elif ((agreed)); then
		pass "$title: $agreed transfers"
	fi
	for i in "${!excused[@]}"; do
		skip "$title: ${cases[i]#"$at"}" "${excused[i]}"
	done
}
