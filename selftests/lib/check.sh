# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # lib.sh and the scripts share its variables
#
# What the tests of "wirenic check" share. Source it after lib.sh.
need_commands jq

report=$tmp/report.json check_status='' check_wrapper=()

need_probes() {
	[[ $HOSTTYPE == x86_64 && -e /sys/kernel/btf/vmlinux ]] || skip_all "needs x86-64 and BTF"
}

# checked ARGUMENT...: runs "wirenic check", and keeps its report and its exit status.
checked() {
	check_status=0
	"${check_wrapper[@]}" wirenic check --json "$@" >"$report" 2>"$tmp/check.err" || check_status=$?
}

# Starts a check whose command only waits for end_check. It sees all that the script does meanwhile.
begin_check() {
	coproc CHECKER { exec wirenic check --json -- sh -c 'echo started; read -r _' >"$report"; } 2>&1
	checker=$CHECKER_PID children[$!]=$!
	exec {checker_input}>&"${CHECKER[1]}"
	read -r -u "${CHECKER[0]}"
	[[ $REPLY == started ]] || { echo "# $REPLY" && return 1; }
}

end_check() {
	echo >&"$checker_input"
	reap_check
}

reap_check() {
	check_status=0
	wait "$checker" 2>/dev/null || check_status=$?
	exec {checker_input}>&-
	unset "children[$checker]"
}

# Prints what a failed test needs to be understood.
show_report() {
	echo "exit status $check_status"
	jq -c 'del(.findings), (.findings[] | {rule, count, culprit, helper, steps, detail, flow})' "$report"
}

# reports STATUS_GLOB FILTER: the last check exited so, and jq finds FILTER true of its report.
reports() {
	# shellcheck disable=SC2053 # it is a glob
	[[ $check_status == $1 ]] && jq -e "$2" "$report" >/dev/null && return
	show_report
	[[ ! -e $tmp/check.err ]] || cat "$tmp/check.err"
	return 1
}

# refused REGEX [WRAPPER...]: a check that WRAPPER starts gives that cause, and runs nothing.
refused() {
	local check_wrapper=("${@:2}") report=$tmp/refusal.json

	checked -- echo the command ran
	reports 4 ".verdict == \"incomplete\" and .command_status == null and (.error | test(\"$1\"))" &&
		! grep 'the command ran' "$tmp/check.err"
}

readonly COMPLETE='(.received > 0 and .sent > 0 and (.lost | add) == 0)'
