# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What every selftest shares. A script sources this file, sets its topology up and calls check or
# expect. Any other command that fails stops the script and fails it. The plan, the exit status
# and the clean-up come by themselves.
set -eEu -o pipefail
shopt -s extglob

here=$(realpath "${BASH_SOURCE[0]%/*}")
build=${here%/*}/build
helper=$build/selftest-helper
export LC_ALL=C PATH=$build:$PATH:/usr/sbin:/sbin
[[ ! -e $build/link_wirenic.so ]] || export IP_LIB_DIR=$build

readonly KSFT_SKIP=4
# How long anything is waited for. Only a failing test waits this long.
readonly PATIENCE=60

tests=0 failures=0 seen='' stopped_at='' namespaces=() children=() undo=() can_probe=''
! grep -qsF btf_trace_netif_receive_skb /sys/kernel/btf/vmlinux || can_probe=yes
readonly NO_PROBE="the kernel lacks BTF or CONFIG_BPF_EVENTS"

# Results

# A script that repeats its cases sets this, to tell their names apart.
case_prefix=''

pass() {
	echo "ok $((++tests)) $case_prefix$1"
}

# fail NAME [DETAIL...]
fail() {
	echo "not ok $((++tests)) $case_prefix$1"
	((++failures))
	shift
	local IFS=$'\n'
	local details="$*"
	[[ -z $details ]] || echo "# ${details//$'\n'/$'\n'# }"
}

# skip NAME WHY
skip() {
	echo "ok $((++tests)) $case_prefix$1 # SKIP $2"
}

skip_all() {
	echo "1..0 # SKIP $1"
	exit $KSFT_SKIP
}

# check NAME COMMAND...: passes if COMMAND succeeds, and otherwise shows its output.
# As in any condition, "set -e" is off inside COMMAND: chain a function's steps with &&.
check() {
	if "${@:2}" &>"$tmp/output"; then
		pass "$1"
	else
		fail "$1" "failed: ${*:2}" "$(<"$tmp/output")"
	fi
}

# prints REGEX COMMAND...: COMMAND succeeds, and its output matches.
prints() {
	local output

	output=$("${@:2}" 2>&1) && [[ $output =~ $1 ]] && return
	echo "$output"
	return 1
}

# refuses REGEX COMMAND...: COMMAND fails, and its output matches.
refuses() {
	local output

	! output=$("${@:2}" 2>&1) && [[ $output =~ $1 ]] && return
	echo "$output"
	return 1
}

# value NAME: stores in REPLY what the last "observe" reported under NAME.
value() {
	[[ " $seen " =~ " $1="([^ ]*) ]] && REPLY=${BASH_REMATCH[1]}
}

# holds CONDITION...: each is shell arithmetic in which a word such as wire.frames stands for
# its value. A name that was not reported fails, rather than counting as zero.
holds() {
	local condition word words sum status=0

	for condition; do
		read -ra words <<<"$condition"
		sum=''
		for word in "${words[@]}"; do
			if [[ $word != [a-z]* ]]; then
				sum+=" $word"
			elif value "$word"; then
				sum+=" $REPLY"
			else
				echo "$condition: $word was not reported"
				status=1
				continue 2
			fi
		done
		((sum)) || { echo "$condition:$sum is false" && status=1; }
	done
	return $status
}

# expect NAME CONDITION...: passes if all the conditions hold. Without the probe, those about skbs
# cannot be judged: the rest can still fail the test, but not pass it.
expect() {
	local conditions=("${@:2}") word rest=''

	if [[ -z $can_probe ]]; then
		conditions=()
		for word in "${@:2}"; do
			[[ $word == *@(stack|qdisc).* ]] || conditions+=("$word")
		done
	fi
	if holds "${conditions[@]}" >"$tmp/output"; then
		if ((${#conditions[@]} == $# - 1)); then
			pass "$1"
		else
			skip "$1" "$NO_PROBE"
		fi
		return
	fi
	for word in $seen; do
		[[ $word == *=0 ]] || rest+=" $word"
	done
	fail "$1" "$(<"$tmp/output")" "not zero:$rest"
}

# Processes

# wait_until COMMAND...
wait_until() {
	local deadline=$((SECONDS + PATIENCE))

	until "$@" &>"$tmp/waiting"; do
		if ((SECONDS > deadline)); then
			echo "# gave up waiting for: $*"
			return 1
		fi
		sleep 0.05
	done
}

# in_ns NAMESPACE COMMAND...: cheaper than "ip netns exec", as it leaves /sys alone.
in_ns() {
	"$helper" in "$@"
}

# spawn NAMESPACE COMMAND...: runs until "stop $!" or the end of the script.
spawn() {
	"$helper" in "$@" &
	children[$!]=$!
}

stop() {
	kill "$1" 2>/dev/null || true
	wait "$1" 2>/dev/null || true
	unset "children[$1]"
}

# at_exit COMMAND...: the last one registered runs first.
at_exit() {
	undo=("${*@Q}" "${undo[@]}")
}

need_commands() {
	local name

	for name; do
		hash "$name" 2>/dev/null || skip_all "$name is not installed"
	done
}

# kernel_at_least MAJOR MINOR
kernel_at_least() {
	local major minor

	IFS=.-+ read -r major minor _ </proc/sys/kernel/osrelease
	((major > $1 || (major == $1 && minor >= $2)))
}

# Linux 6.8 to 6.11 have an interface of their own for RSS contexts, which the driver lacks.
has_rss_contexts() {
	! kernel_at_least 6 8 || kernel_at_least 6 12
}

# A wrong skb->csum makes the kernel log "hw csum failure", which fails a run in tools/vm.
expecting_csum_failures() {
	local status=0

	echo "<4>expect csum failures: begin" >/dev/kmsg
	"$@" || status=$?
	echo "<4>expect csum failures: end" >/dev/kmsg
	return $status
}

# Topology

# setup_ns VARIABLE...: makes a namespace for each, in which IPv6 gives a device no address.
setup_ns() {
	local variable

	for variable; do
		printf -v "$variable" %s "wirenic-$$-${variable,,}"
		ip netns add "${!variable}"
		namespaces+=("${!variable}")
		set_sysctl "${!variable}" net/ipv6/conf/default/{accept_dad,router_solicitations}=0 \
			net/ipv6/conf/default/addr_gen_mode=1 net/ipv4/conf/{all,default}/rp_filter=0
	done
}

# set_sysctl NAMESPACE PATH=VALUE...
set_sysctl() {
	"$helper" sysctl "$@"
}

# ip_batch NAMESPACE LINE...: many ip commands for the price of one process.
ip_batch() {
	local IFS=$'\n'

	ip -n "$1" -batch - <<<"${*:2}"
}

# wait_up NAMESPACE DEVICE: until its qdisc runs, which is a moment after the carrier comes.
wait_up() {
	wait_until prints 'state UP' ip -n "$1" link show "$2"
}

# wait_for_hosts PREFIX6: of $A and $B. A worker adds the local route after ip has returned.
wait_for_hosts() {
	wait_until prints ^local ip -n "$A" route get "${1}1" &&
		wait_until prints ^local ip -n "$B" route get "${1}2"
}

readonly A4=192.0.2.1 A6=2001:db8::1 A_MAC=02:00:00:00:00:0a
readonly B4=192.0.2.2 B6=2001:db8::2 B_MAC=02:00:00:00:00:0b
A='' B='' M=''

# The tests count frames, so a device must send none of its own. With these flags it neither probes
# its neighbours nor joins the groups that IPv6 would announce again after each change of a setting.
readonly SILENT='arp off multicast off'

# plan_end a|b DEVICE PREFIX4 PREFIX6 [raw]: adds to $batch the ip commands that bring DEVICE up as
# host 1 or 2 of both networks, with the other host as its neighbour. "raw" is for IP tunnels.
plan_end() {
	local own_mac=${1^}_MAC

	[[ -n ${5-} ]] || batch+=("link set dev $2 address ${!own_mac}")
	batch+=("link set dev $2 $SILENT up")
	plan_networks "$@"
}

# As plan_end, for a device that is up already.
plan_networks() {
	local own=1 other=2 other_mac=$B_MAC

	[[ $1 == a ]] || own=2 other=1 other_mac=$A_MAC
	batch+=("address replace $3$own/24 dev $2" "address replace $4$own/64 dev $2 nodad")
	[[ -n ${5-} ]] || batch+=("neighbour replace "{"$3","$4"}"$other lladdr $other_mac dev $2")
}

# bring_up a|b DEVICE: gives DEVICE that side's addresses.
bring_up() {
	local batch=("link set lo up")

	plan_end "$1" "$2" "${A4%1}" "${A6%1}"
	namespace_of "$1"
	ip_batch "$REPLY" "${batch[@]}"
}

# make_pair [KIND [LINK_OPTION...]]: a0 in $A and b0 in $B, in place of any earlier pair.
# shellcheck disable=SC2120 # most callers pass nothing
make_pair() {
	clear_ends
	ip -n "$A" link add a0 "${@:2}" type "${1:-wirenic}" peer name b0 "${@:2}" netns "$B"
	start_ends
}

# make_chain: a0 -- m0, m1 -- b0. Joining m0 and m1, in $M, is left to the caller.
make_chain() {
	clear_ends
	[[ -n $M ]] || setup_ns M
	ip_batch "$M" "link add m0 index 100 type wirenic peer name a0 netns $A" "link set m0 up" \
		"link add m1 index 101 type wirenic peer name b0 netns $B" "link set m1 up"
	start_ends
	wait_up "$M" m0
	wait_up "$M" m1
	# What is forwarded has no socket to hold it back.
	use_patient_qdisc m0
	use_patient_qdisc m1
}

clear_ends() {
	if [[ -z $A ]]; then
		setup_ns A B
	else
		ip -n "$A" link del a0 2>/dev/null || true
		ip -n "$B" link del b0 2>/dev/null || true
	fi
}

start_ends() {
	bring_up a a0
	bring_up b b0
	wait_up "$A" a0
	wait_up "$B" b0
	wait_for_hosts "${A6%1}"
}

# The default qdisc drops on purpose once packets wait long, which is not the driver's doing.
use_patient_qdisc() {
	namespace_of "$1"
	tc -n "$REPLY" qdisc replace dev "$1" root pfifo limit 10000
}

# namespace_of END: stores in REPLY the namespace that END's first letter names.
namespace_of() {
	local variable=${1:0:1}

	variable=${variable^^}
	REPLY=${!variable}
}

# on END COMMAND...
on() {
	namespace_of "$1"
	in_ns "$REPLY" "${@:2}"
}

# configure END KEY VALUE...
configure() {
	namespace_of "$1"
	wirenic set "$REPLY/$1" "${@:2}"
}

# features END FEATURE on|off...
features() {
	on "$1" ethtool -K "$@" >/dev/null
}

# set_sysfs END PATH VALUE: PATH is below /sys/class/net/END.
set_sysfs() {
	namespace_of "$1"
	ip netns exec "$REPLY" tee "/sys/class/net/$1/$2" <<<"$3" >/dev/null
}

# bql_is_idle END: every byte that BQL was told of has completed.
bql_is_idle() {
	namespace_of "$1"
	prints '^0$' ip netns exec "$REPLY" cat "/sys/class/net/$1/queues/tx-0/byte_queue_limits/inflight"
}

set_mtu() {
	ip -n "$A" link set a0 mtu "$1"
	ip -n "$B" link set b0 mtu "$1"
}

# counter NAMESPACE DEVICE NAME: prints one line of ethtool -S.
counter() {
	[[ $(in_ns "$1" ethtool -S "$2") =~ " $3: "([0-9]+) ]] && echo "${BASH_REMATCH[1]}"
}

# counts END NAME VALUE
counts() {
	namespace_of "$1"
	[[ $(counter "$REPLY" "$1" "$2") == "$3" ]]
}

# Traffic

# observe ACTION [KEY=VALUE...] [-- COMMAND...]: runs the helper, and keeps its report for expect.
observe() {
	local words=("${@:2}")

	[[ -n $can_probe ]] || words=("${words[@]/#@(stack|qdisc)=*/stack=}")
	seen=$("$helper" "$1" pins="$pins" "${words[@]}") || seen=''
}

# begin_held ACTION [KEY=VALUE...]: runs the helper until it says that it holds on. There it stays
# until end_held, which keeps its report for expect.
begin_held() {
	exec {held_output}< <(exec "$helper" "$@")
	held_pid=$! children[$!]=$!
	read -r -u "$held_output"
}

end_held() {
	kill -USR1 "$held_pid"
	read -r -u "$held_output" seen || seen=''
	exec {held_output}<&-
	stop "$held_pid"
}

# traffic ACTION 4|6|ADDRESS [KEY=VALUE...]: from $A to $B. Reports the frames that b0 received
# as wire.*, and the growth of each end's counters as a.* and b.*. A later KEY overrides.
traffic() {
	local address=$2

	[[ $2 != 4 ]] || address=$B4
	[[ $2 != 6 ]] || address=$B6
	observe "$1" from="$A" to="$B" address="$address" wire="$B/b0" a="$A/a0" b="$B/b0" "${@:3}"
}

# leave_unread [KEY=VALUE...]: sends as "traffic udp 4" does, and reads only at end_held.
leave_unread() {
	begin_held udp from="$A" to="$B" address="$B4" a="$A/a0" b="$B/b0" hold "$@"
}

# inject 4|6 [KEY=VALUE...]: hand-built packets from a0 to b0, observed as by "traffic".
inject() {
	local source=A$1

	traffic inject "$1" to= dev="$A/a0" mac="$B_MAC" source="${!source}" "${@:2}"
}

# load_bpf NAME: pins the programs of bpf/NAME.bpf.c in $pins. The observer stack= needs "probe".
load_bpf() {
	[[ $1 != probe || -n $can_probe ]] || return 0
	if [[ ! -d $pins ]]; then
		mkdir "$pins"
		mount -t bpf bpf "$pins" || skip_all "the kernel has no BPF"
		at_exit umount "$pins"
	fi
	"$helper" load object="$build/bpf/$1.bpf.o" pins="$pins" >/dev/null
}

# The promise: the data is right, and so is every frame that carried it.
# shellcheck disable=SC2034 # for the scripts
readonly FINISHED=(intact 'wire.frames > 0' 'wire.missed == 0' 'wire.oversize == 0'
	'wire.unfinished == 0' 'wire.bad == 0')
# And the driver did all of it.
# shellcheck disable=SC2034
readonly CLEAN=("${FINISHED[@]}" 'a.drops + b.drops == 0' 'a.fallbacks == 0' 'a.violations == 0')

# check_outside NAME COMMAND...: a check that needs only the files in $evidence, which is its
# working directory. selftests/run-in-vm leaves it to the host, where tshark is many times faster.
check_outside() {
	if [[ -n ${WIRENIC_EVIDENCE-} ]]; then
		local script=${0##*/}
		set -- "${script%.sh}: $1" "${@:2}"
		echo "${*@Q}" >>"$evidence/checks"
	else
		check "$1" env -C "$evidence" "${@:2}"
	fi
}

# judge_pcap NAME FILE [MTU [EXCUSE...]]: tshark finds every checksum good and no frame over the MTU.
# judge-pcap lists the excuses. TCP that has crossed a wirenic needs tcp-ffff.
judge_pcap() {
	local copy=$$-$((++judged)).pcap

	if [[ -z ${WIRENIC_EVIDENCE-} ]] && ! hash tshark 2>/dev/null; then
		skip "$1" "tshark is not installed"
		return
	fi
	cp "$2" "$evidence/$copy"
	check_outside "$1" "$here/judge-pcap" "$copy" "${3:-1500}" "${@:4}"
}

finish() {
	local status=$? item

	set +e
	trap - ERR
	for item in "${children[@]}"; do
		stop "$item"
	done
	for item in "${undo[@]}"; do
		eval "$item"
	done
	((!${#namespaces[@]})) || printf 'netns del %s\n' "${namespaces[@]}" | ip -force -batch - 2>/dev/null
	rm -rf "$tmp"

	((status != KSFT_SKIP || tests)) || exit $KSFT_SKIP
	((!status)) || fail "the script runs to its end" "status $status $stopped_at"
	((!tests)) || echo "1..$tests"
	exit $((failures > 0))
}

((EUID == 0)) || skip_all "needs root"
[[ -x $helper ]] || skip_all "run 'make selftest-helpers tools' first"
need_commands ip ethtool
[[ -d /sys/module/wirenic ]] || modprobe -q wirenic || skip_all "the wirenic module is not loaded"

tmp=$(mktemp -d)
pins=$tmp/pins evidence=${WIRENIC_EVIDENCE:-$tmp} judged=0
trap 'stopped_at="at ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND"' ERR
trap finish EXIT
trap 'exit 130' INT TERM
