#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "wirenic check" when all is not well: its exit statuses, its refusals, events that it loses, and
# being killed. check/ has the refusals that need a guest of their own.

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/check.sh
. "$here/lib/check.sh"
need_probes
need_commands ping setpriv tc unshare
[[ -n ${VM_MODULES-} ]] || skip_all "it changes the kernel's settings, so it is only for tools/vm"

readonly FOLLOWED=8192 # WIRENIC_CHECK_SKBS
readonly TRACING=$tmp/tracing KPTR_RESTRICT=/proc/sys/kernel/kptr_restrict

list_probes() {
	cat "$TRACING/enabled_functions" /sys/kernel/debug/kprobes/list
}

probes_are() {
	[[ $(list_probes | head -n 1000) == "$1" ]]
}

mkdir "$TRACING"
mount -t tracefs none "$TRACING"
at_exit umount "$TRACING"
make_pair
transfer=("$helper" tcp from="$A" to="$B" address="$B4" bytes=20000)

checked -- "${transfer[@]}"
check "sound traffic exits 0" reports 0 ".verdict == \"clean\" and .findings == [] and $COMPLETE"
checked -- sh -c '"$@"; exit 1' - "${transfer[@]}"
check "a command that fails exits 3" reports 3 \
	".verdict == \"command-failed\" and .command_status == 1 and $COMPLETE"
checked -- true
check "a run in which no skb crosses a wirenic exits 4" reports 4 \
	'.verdict == "incomplete" and .command_status == 0 and .received + .sent == 0'

check "it refuses a user without privilege" refused root \
	setpriv --reuid=64123 --regid=64123 --clear-groups
check "it refuses without BTF" refused BTF \
	unshare --mount sh -c 'mount -t tmpfs none /sys/kernel/btf && exec "$@"' -
read -r restriction <$KPTR_RESTRICT
at_exit eval "echo $restriction >$KPTR_RESTRICT"
echo 2 >$KPTR_RESTRICT
check "it refuses when addresses are hidden" refused kptr_restrict
echo "$restriction" >$KPTR_RESTRICT

begin_check
check "it refuses while another check runs" refused 'another check'
"${transfer[@]}" >/dev/null
tc -n "$A" qdisc add dev a0 root netem delay 200s limit $((2 * FOLLOWED))
"$helper" inject dev="$A/a0" mac="$B_MAC" source="$A4" address="$B4" size=1 count=$((FOLLOWED + 100)) >/dev/null
tc -n "$A" qdisc del dev a0 root
end_check
check "skbs that are too many to follow are counted, and the run is not clean" reports 4 \
	'.verdict == "incomplete" and .command_status == 0 and .received > 0 and .findings == [] and
	 .lost.skbs >= 100 and .lost.skbs < 200'

insmod "$VM_MODULES/selftests/planted/wirenic_planted.ko"
at_exit rmmod wirenic_planted
# shellcheck disable=SC2016 # for the inner shell
checked -- sh -c 'for i in 1 2 3; do echo plant_direct_write >"$0" && "$@"; done; exit 7' \
	/sys/module/wirenic_planted/parameters/next \
	"$helper" udp from="$A" to="$B" address="$B4" port=7777 count=1 lossy=1
check "a fault is reported once, with a count, and outweighs the command's failure" reports 1 \
	'.command_status == 7 and (.findings | map([.culprit.function, .count])) == [["plant_direct_write", 3]]'

# The probes come and go a few at a time, and no skb may be read after a free that they missed.
spawn "$A" ping -q -f -l 16 -s 3000 "$B4" >/dev/null
flood=$!
checked -- sleep 0.2
kill "$flood"
check "it starts and stops under a flood, and finds nothing" reports 0 "$COMPLETE"

at_rest=$(list_probes)
begin_check
# Reading all of this list would take long.
check "a running check has probes" test "$(head -n 100 "$TRACING/enabled_functions" | wc -l)" = 100
# It dies with skbs in sight.
tc -n "$A" qdisc add dev a0 root netem delay 200s
"$helper" inject dev="$A/a0" mac="$B_MAC" source="$A4" address="$B4" count=10 >/dev/null
kill -KILL "$checker"
reap_check
check "SIGKILL leaves none behind" wait_until probes_are "$at_rest"
check "and the module can be unloaded" rmmod wirenic
[[ -d /sys/module/wirenic ]] || insmod "$VM_MODULES/wirenic.ko"
