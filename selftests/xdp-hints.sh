#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a device-bound XDP program is told of a frame, against what the stack is told.
# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"

kernel_at_least 6 8 || skip_all "the last of the hints came with Linux 6.8"
[[ -n $can_probe ]] || skip_all "$NO_PROBE"

readonly ENODATA=61 IPV4=1 IPV6=2 PORTS=8 TCP=16 UDP=32

# hinted 4|6 [KEY=VALUE...]
hinted() {
	inject "$@" hints stack="$B/b0"
}

make_pair
load_bpf probe
"$helper" load object="$build/bpf/hints.bpf.o" pins="$pins" bound="$B/b0" >/dev/null
on b0 ip link set b0 xdpdrv pinned "$pins/keep_hints"

# Until it is set, an end's clock counts from the boot.
read -r before _ </proc/uptime
hinted 4
expect "the time is that of the end's clock" 'hints.time_error == 0' \
	"hints.seconds >= ${before%.*} - 1" "hints.seconds <= ${before%.*} + $PATIENCE"
expect "the hash is the skb's" 'hints.hash_error == 0' 'hints.hash == stack.hash_max' \
	"hints.hash_type == $IPV4 + $PORTS + $UDP"
expect "an untagged frame has no tag" "hints.tag_error == $ENODATA"

hinted 6 tcp vlan=0x6005 tpid=0x88a8
expect "a stripped tag is told" 'hints.tag_error == 0' 'hints.tpid == 0x88a8' 'hints.tci == 0x6005' \
	"hints.hash_type == $IPV6 + $PORTS + $TCP"

features b0 rxvlan off
hinted 4 vlan=5
expect "a tag in the frame is not" "hints.tag_error == $ENODATA" \
	"hints.hash_type == $IPV4 + $PORTS + $UDP"

features b0 rxhash off
hinted 4
expect "without rxhash there is no hash" "hints.hash_error == $ENODATA"
