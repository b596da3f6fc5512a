# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# An uplink and its wire.
#
#   $A: a0 on alow ---- b0 :$B

# add_lower KIND: alow and b0 are a pair of that kind, in place of any earlier one.
add_lower() {
	clear_ends
	ip -n "$A" link add alow type "$1" peer name b0 netns "$B"
}

add_uplink() {
	ip_batch "$A" "link set alow address $A_MAC $SILENT up" "link add link alow name a0 type wirenic"
	start_ends
}

# inward ACTION ADDRESS [KEY=VALUE...]: "traffic" from $B to $A.
inward() {
	traffic "$1" "$2" from="$B" to="$A" b= wire= "${@:3}"
}

# add_vlan a|b ID: a device vID, in the networks 198.18.ID.0/24 and 2001:db8:ID::/64.
add_vlan() {
	local batch=("link add link ${1}0 name v$2 type vlan id $2")

	plan_end "$1" "v$2" "198.18.$2." "2001:db8:$2::"
	namespace_of "$1"
	ip_batch "$REPLY" "${batch[@]}"
}
