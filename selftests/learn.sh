#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# wirenic learn, on an end whose settings are known. drivers.sh has it learn real drivers.
#
#     $A: a0 ---------- b0 :$B

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

# has ORIGIN [KEY VALUE]...: in $learnt.
has() {
	local origin=$1

	shift
	while (($#)); do
		[[ $learnt =~ \"$1\":\ \{\"value\":\ \"?$2\"?,\ \"origin\":\ \"$origin\" ]] ||
			{ echo "$1 is not $2, $origin: $learnt" && return 1; }
		shift 2
	done
}

# watch_under SETTING...: learns b0 while datagrams of many sizes arrive.
watch_under() {
	local learner

	configure b0 profile default "$@"
	: >"$tmp/notes"
	spawn "$A" wirenic learn "$B/b0" --watch 3600 >"$tmp/learnt" 2>"$tmp/notes"
	learner=$!
	wait_until grep -q watching "$tmp/notes"
	traffic udp 4 size=1 grow=31 count=48
	stop $learner
	learnt=$(<"$tmp/learnt")
}

# No library and no other program is there, only what the kernel provides.
watch_in_empty_root() {
	mkdir -p "$tmp"/root/{proc,sys}
	cp "$(command -v wirenic)" "$tmp/root"
	# shellcheck disable=SC2016 # for the inner shell
	on b unshare --mount sh -ec 'mount -t proc proc "$0/proc"; mount -t sysfs sysfs "$0/sys"
		chroot "$0" /wirenic learn b0 --watch 1' "$tmp/root"
}

is_anonymous() {
	! grep -iE "192\.0\.2|${A_MAC//:/.?}|${B_MAC//:/.?}|b0" <<<"$learnt"
}

make_pair
configure b0 profile mlx5 tso-max-size 30000 rx-copybreak 99 tx-udp-segmentation off
learnt=$(wirenic learn "$B/b0")
check "features and limits are read" has read tso-max-size 30000 rx-copybreak 99 gro true \
	tx-gso-partial true tx-udp-segmentation false lro false
check "the rest is assumed" has assumed rx-csum unnecessary rx-layout linear pad zero
check "a link that does not exist is an error" refuses 'c0: No such device' wirenic learn "$B/c0"
check "so is one that is not Ethernet" refuses 'not an Ethernet link' wirenic learn "$B/lo"
[[ -n $can_probe ]] || { skip "--watch" "$NO_PROBE" && exit; }

if [[ $(ldd "$(command -v wirenic)" 2>&1) == *libc.so* ]]; then
	skip "--watch runs as one copied file" "this system had no static libraries to build it with"
else
	check "--watch runs as one copied file" prints '"format_version"' watch_in_empty_root
fi
check "--watch needs privilege" refuses 'needs root' on b unshare --user wirenic learn b0 --watch 1
watch_under rx-layout paged rx-head 128 rx-chunk 256 rx-align 2 pad garbage
check "pieces, alignment and padding are observed" has observed rx-csum complete \
	rx-layout paged rx-head 128 rx-chunk 256 rx-linear 0 rx-align 2 pad garbage
check "no address is recorded" is_anonymous
watch_under rx-layout split rx-linear 508 rx-copy-align 40 rx-csum unnecessary pad off
check "so are split headers, and where they begin" has observed rx-csum unnecessary \
	rx-layout split rx-head 0 rx-linear 508 rx-align 16 rx-copy-align 40 pad off
