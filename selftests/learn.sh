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

# Prints each value in which a learnt profile differs from the built-in one that the end had. A value
# counts if it is said to be read, and it is a fault too if one that can be read is not.
# shellcheck disable=SC2016 # for jq
readonly DIFFERENCES='
	($built_in[0][0] | .settings + .offloads) as $all | (.settings + .offloads) as $learnt |
	def lacks($member): $all.lacks + $all["xdp-lacks"] | any(. == $member);
	def unless($member; names): if lacks($member) then empty else names end;
	# ena starts with all of its queues in use, and then advertises no XDP.
	def with_xdp(names):
		if $has_netdev and ($all["xdp-hides"] and $all["xdp-half-queues"] | not)
		then names else empty end;
	def readable:
		"min-mtu", "max-mtu", "tso-max-size", "tso-max-segs", "ptp", "fixed-offloads",
		($built_in[0][0].offloads | keys[]),
		"lacks " + ("channels", "rings", "coalesce", "pause", "self-test", "copybreak", "rules",
			"rss", "hash-fields", "tx-sw-stamps"),
		unless("channels"; "max-queues", "all-queues", "channel-kind", "other-channel"),
		unless("rings"; ("rx", "tx") + ("-ring-max", "-ring-default"),
			unless("data-split"; "lacks data-split")),
		unless("copybreak"; "rx-copybreak"),
		unless("rules"; "max-rules", "rule-lacks any-location"),
		unless("rss"; "lacks rss-table", "lacks rss-key",
			unless("rss-table"; "rss-entries"), unless("rss-key"; "rss-key-size")),
		unless("hash-fields"; "rss-udp-addresses"),
		if $all.ptp then "stamp-filters", "lacks tx-hw-stamps" else empty end,
		with_xdp("xdp-lacks native", unless("native";
			"xdp-single-buffer", "xdp-target-needs-prog",
			"xdp-lacks " + ("zero-copy", "hash-hint", "timestamp-hint", "vlan-hint"),
			if $all["xdp-target-needs-prog"] then empty else "xdp-lacks redirect-frags" end,
			unless("zero-copy"; "xsk-max-segs", "xdp-lacks xsk-" + ("checksum", "timestamp"))));
	def is_read: split(" ") as [$key, $member] | $learnt[$key] |
		.origin == "read" or (.members_read // [] | any(. == $member));
	# What a new end makes of the values that leave it the choice.
	def resolved($key):
		if $key == "max-queues" and (. == 0 or . > 4) then 4
		elif . == "auto" then {"channel-kind": "combined", "rss-entries": "128"}[$key]
		else . end;
	(readable | select(is_read | not) | "\(.) is not read"),
	($learnt | to_entries[] | .key as $key | .value as $entry |
		select(($entry.origin == "read" or $entry.members_read) and ($all | has($key)) and
			$key != $unknown) |
		[$entry.value, ($all[$key] | resolved($key))] |
		map(if type == "array" then . - [$unknown] - (. - ($entry.members_read // .)) else . end) |
		select(.[0] != .[1]) | "\($key) is \(.[0]), not \(.[1])")'

# gives_back PROFILE: learns a new end that has it.
gives_back() {
	local differences has_netdev=false unknown=tx-tcp-accecn-segmentation

	! kernel_at_least 6 8 || has_netdev=true
	! kernel_at_least 6 15 || unknown=''
	wirenic profiles "$1" --json >"$tmp/built-in" &&
		ip_batch "$B" "link add c0 up type wirenic peer name c1 profile $1" || return
	wirenic learn "$B/c0" >"$tmp/learnt"
	ip -n "$B" link del c0
	differences=$(jq -r --slurpfile built_in "$tmp/built-in" --argjson has_netdev $has_netdev \
		--arg unknown "$unknown" "$DIFFERENCES" "$tmp/learnt") || return
	echo "$differences"
	[[ -s $tmp/learnt && -z $differences ]]
}

reads_its_own_json() {
	local profile

	for profile; do
		wirenic profiles "$profile" --json >"$tmp/written.json" &&
			wirenic profiles "$tmp/written.json" --json | diff "$tmp/written.json" - || return
	done
}

# All that the link shows of itself, and how often its carrier has changed.
state_of_b0() {
	local option

	ip -n "$B" -d -s -s link show b0
	for option in -k -l -g -c -a -x -n -T; do
		on b ethtool $option b0 2>&1 || true
	done
}

need_commands jq
make_pair
mapfile -t profiles < <(wirenic profiles --json | jq -r '.[].name')
check "each built-in profile's JSON opens as the same profile" reads_its_own_json "${profiles[@]}"
for profile in "${profiles[@]}"; do
	check "$profile: all that can be read comes back" gives_back "$profile"
done

configure b0 profile ice
before=$(state_of_b0)
learnt=$(wirenic learn "$B/b0")
check "learning changes nothing" diff <(echo "$before") <(state_of_b0)
check "and reads as much without privilege" diff <(echo "$learnt") \
	<(on b unshare --user wirenic learn b0)
wirenic set "$A/a0" profile - <<<"$learnt" 2>/dev/null
check "an end under the learnt profile is learnt as the same" diff <(echo "$learnt") \
	<(wirenic learn "$A/a0")

if kernel_at_least 6 8; then
	configure b0 profile mlx5 lro on
	learnt=$(wirenic learn "$B/b0")
	check "XDP that LRO hides is not taken for a lack" has assumed xdp-lacks '\[\]' xdp-hides true
	configure b0 profile ena
	load_bpf xdp
	on b ip link set b0 xdpdrv pinned "$pins/pass"
	learnt=$(wirenic learn "$B/b0")
	on b ip link set b0 xdpdrv off
	check "what an attached program may have changed is not said to be read" has assumed \
		max-mtu 3498 xdp-target-needs-prog false
else
	skip "xdp-features" "needs Linux 6.8"
fi

configure b0 profile mlx5 lacks none tso-max-size 30000 rx-copybreak 99 tx-udp-segmentation off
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
