# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Tunnels between $A and $B, over a0 and b0.

# The outer family, then what follows "ip link add ... type". Tunnels that share a UDP port must
# agree on what they accept.
declare -rA TUNNELS=(
	[vxlan]='4 vxlan id 1 dstport 4789 noudpcsum'
	[vxlan-csum]='4 vxlan id 2 dstport 4789 udpcsum'
	[vxlan6]='6 vxlan id 3 dstport 4789 udp6zerocsumrx udp6zerocsumtx'
	[vxlan6-csum]='6 vxlan id 4 dstport 4789 udp6zerocsumrx'
	[odd-port]='4 vxlan id 5 dstport 7777 noudpcsum'
	[odd-port-csum]='4 vxlan id 6 dstport 7777 udpcsum'
	[remcsum]='4 vxlan id 7 dstport 7778 udpcsum remcsumtx remcsumrx'
	[geneve]='4 geneve id 1 noudpcsum'
	[geneve-csum]='4 geneve id 2 udpcsum'
	[geneve6]='6 geneve id 3 udp6zerocsumrx udp6zerocsumtx'
	[geneve6-csum]='6 geneve id 4 udp6zerocsumrx'
	[gre4]='4 gre key 1'
	[gre4-csum]='4 gre key 2 csum'
	[gretap-csum]='4 gretap key 3 csum'
	[gre6]='6 ip6gre key 1 encaplimit none'
	[gre6-csum]='6 ip6gre key 2 csum encaplimit none'
	[ipip]='4 ipip'
	[sit]='4 sit'
	[ip6tnl]='6 ip6tnl mode any'
)
declare -A tunnel_number=()

# add_tunnels NAME...
add_tunnels() {
	local name number family type a_lines=() b_lines=()

	for name; do
		number=$((${#tunnel_number[@]} + 1))
		tunnel_number[$name]=$number
		read -r family type <<<"${TUNNELS[$name]}"
		tunnel_end a_lines 1 "A$family" "B$family"
		tunnel_end b_lines 2 "B$family" "A$family"
	done
	ip_batch "$A" "${a_lines[@]}"
	ip_batch "$B" "${b_lines[@]}"
	wait_for_quiet
}

# tunnel_end ARRAY HOST LOCAL REMOTE: for add_tunnels, whose variables it reads.
tunnel_end() {
	local -n lines=$1
	local ends="local ${!3} remote ${!4}"

	[[ $type != geneve* ]] || ends="remote ${!4}"
	lines+=("link add name $name type $type $ends" "link set dev $name mtu 1380 up"
		"address add 198.18.$number.$2/24 dev $name"
		"address add 2001:db8:$number::$2/64 dev $name nodad")
}

# through NAME ACTION 4|6 [KEY=VALUE...]: "traffic" inside a tunnel.
through() {
	local address=198.18.${tunnel_number[$1]}.2

	[[ $3 == 4 ]] || address=2001:db8:${tunnel_number[$1]}::2
	traffic "$2" "$address" "${@:4}"
}
