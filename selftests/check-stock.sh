#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "wirenic check" names faults that nobody planted: those of the kernel's own rules and of HSR, and
# those of the BPF programs in examples/. Whether this kernel still has a fault is told by its log.

# shellcheck source=selftests/lib.sh
. "${0%/*}/lib.sh"
# shellcheck source=selftests/lib/check.sh
. "$here/lib/check.sh"
need_probes
need_commands tc nft ip6tables ping
[[ -x $build/examples/probe ]] || skip_all "run 'make examples' first"
[[ -n ${VM_MODULES-} ]] || skip_all "it makes the kernel warn, so it is only for tools/vm"

readonly CLEAN_RUN=".verdict == \"clean\" and $COMPLETE"
examples=$here/../examples

count_complaints() {
	dmesg | grep -c ': hw csum failure' || true
}

# stale NAME CULPRIT_REGEX OTHERS_REGEX ARGUMENT...: the check names the culprit if the kernel complains
# meanwhile, and only then. Any further finding must name one of the others.
stale() {
	local before
	local culprit="(.rule == \"csum-complete\" and (.culprit.function // \"\" | test(\"^($2)$\")))"
	local rest="all(.findings[]; $culprit or (.culprit.function // \"none\" | test(\"^($3)$\")))"

	before=$(count_complaints)
	echo 1 >/sys/kernel/debug/clear_warn_once
	expecting_csum_failures checked "${@:4}"
	if (($(count_complaints) > before)); then
		check "$1: its function is named" reports 1 "$COMPLETE and any(.findings[]; $culprit) and $rest"
	else
		check "$1: the kernel does not complain, and the function is not named" reports '[01]' \
			"$COMPLETE and .command_status == 0 and all(.findings[]; $culprit | not) and $rest"
		skip "$1: its function is named" "this kernel does not have the fault"
	fi
}

# rule NAME FUNCTION COMMAND...
rule() {
	stale "$1" "$2" '' --as-veth -- "$here/check/through-rule" "${@:3}"
}

with_nft() {
	echo "table ip6 rewrite { chain early { type filter hook prerouting priority raw; udp dport 7 $1; }; }"
}

checked --as-veth -- "$here/check/through-rule" nft "$(with_nft 'udp sport set 4000')"
check "a sound rule of nftables passes" reports 0 "$CLEAN_RUN"
rule "nftables' hop limit" nft_payload_set_eval nft "$(with_nft 'ip6 hoplimit set 33')"
rule "nftables' DSCP" nft_payload_set_eval nft "$(with_nft 'ip6 dscp set af21')"
if modprobe -q xt_DSCP; then
	rule "iptables' DSCP" dscp_tg6 ip6tables -t mangle -I PREROUTING -j DSCP --set-dscp-class af21
else
	skip "iptables' DSCP" "the kernel has no CONFIG_NETFILTER_XT_TARGET_DSCP"
fi
if modprobe -q act_pedit; then
	rule "tc's pedit" tcf_pedit_act sh -c 'tc qdisc add dev b0 ingress &&
		tc filter add dev b0 ingress protocol ipv6 u32 match ip6 dport 7 0xffff \
			action pedit ex munge ip6 hoplimit set 33'
else
	skip "tc's pedit" "the kernel has no CONFIG_NET_ACT_PEDIT"
fi

if modprobe -q hsr; then
	# The first may be inlined in the second. The others are faults that the kernel never notices.
	stale HSR 'create_stripped_skb_hsr|hsr_get_untagged_frame' \
		'hsr_create_tagged_frame|hsr_addr_subst_source' -- "$examples/kernel/hsr-csum"
else
	skip HSR "the kernel has no HSR"
fi

# example NAME RULE PROGRAM
example() {
	expecting_csum_failures checked -- "$examples/run" "$1" faulty
	check "$1: its program is named" reports 1 "$COMPLETE and .findings != [] and
		all(.findings[]; .rule == \"$2\" and .culprit.program == \"$3\" and .culprit.id > 0)"
	checked -- "$examples/run" "$1" mended
	check "$1: mended, it passes" reports 0 "$CLEAN_RUN"
}

example stale-csum csum-complete translate
example decap gso-size decapsulate
