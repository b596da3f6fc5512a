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
	[gretap]='4 gretap key 4'
	[gretap-csum]='4 gretap key 3 csum'
	[gre6]='6 ip6gre key 1 encaplimit none'
	[gre6-csum]='6 ip6gre key 2 csum encaplimit none'
	[gretap6-csum]='6 ip6gretap csum encaplimit none'
	[gre4-nokey-csum]='4 gre csum'
	[gre6-nokey-csum]='6 ip6gre csum encaplimit none'
	[tap-nokey-csum]='4 gretap csum'
	[gre4-seq]='4 gre key 5 seq'
	[gbp]='4 vxlan id 8 dstport 7779 udpcsum gbp'
	[fou]='4 gre key 6 encap fou encap-dport 5555'
	[fou-csum]='4 gre key 7 encap fou encap-dport 5555 encap-csum'
	[gue]='4 gre key 8 encap gue encap-dport 5556'
	[gue-csum]='4 gre key 9 encap gue encap-dport 5556 encap-csum'
	[gue-remcsum]='4 gre key 10 encap gue encap-dport 5556 encap-csum encap-remcsum'
	[ipip]='4 ipip'
	[sit]='4 sit'
	[ip6tnl]='6 ip6tnl mode any'
)
# For ip_batch, at both ends, before the fou and gue tunnels are used.
# shellcheck disable=SC2034
readonly FOU_PORTS=('fou add port 5555 ipproto 47' 'fou add port 5556 gue')
declare -A tunnel_number=()

# add_tunnels NAME...
add_tunnels() {
	local name

	for name; do
		tunnel_number[$name]=$((${#tunnel_number[@]} + 1))
	done
	add_tunnel_ends a A B "$@"
	add_tunnel_ends b B A "$@"
	wait_for_hosts "2001:db8:${tunnel_number[$name]}::"
}

# add_tunnel_ends a|b HERE THERE NAME...
add_tunnel_ends() {
	local name family type near far ends raw batch=()

	for name in "${@:4}"; do
		read -r family type <<<"${TUNNELS[$name]}"
		near=$2$family far=$3$family raw=raw
		ends="local ${!near} remote ${!far}"
		[[ $type != geneve* ]] || ends="remote ${!far}"
		[[ $type != @(vxlan|geneve|?(ip6)gretap)* ]] || raw=''
		batch+=("link add name $name type $type $ends" "link set dev $name mtu 1380")
		plan_end "$1" "$name" "198.18.${tunnel_number[$name]}." \
			"2001:db8:${tunnel_number[$name]}::" $raw
	done
	ip_batch "${!2}" "${batch[@]}"
}

# through NAME ACTION 4|6 [KEY=VALUE...]: "traffic" inside a tunnel.
through() {
	local address=198.18.${tunnel_number[$1]}.2

	[[ $3 == 4 ]] || address=2001:db8:${tunnel_number[$1]}::2
	traffic "$2" "$address" "${@:4}"
}
