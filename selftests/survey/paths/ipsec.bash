# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# IPsec, over each IP version.

# shellcheck source=selftests/lib/ipsec.sh
. "$here/lib/ipsec.sh"

readonly GCM=${IPSEC_ALGORITHMS[esp]} HMAC=${IPSEC_ALGORITHMS[ah]}
readonly CBC="enc cbc(aes) ${IPSEC_KEY:0:34} $HMAC"

# states 4|6 'PROTOCOL mode MODE' OPTION...: one each way between the hosts.
states() {
	ips "xfrm state add src NEAR$1 dst FAR$1 proto ${2%% *} spi 0x$1NEAR00 ${2#* } ${*:3} ${outgoing-}" \
		"xfrm state add src FAR$1 dst NEAR$1 proto ${2%% *} spi 0x$1FAR00 ${2#* } ${*:3} ${incoming-}"
	prove 'lifetime current:[^0-9]*([0-9]+)' ip -statistics xfrm state
}

# policies 4|6 'PROTOCOL mode MODE' SOURCE DESTINATION [OPTION...]
policies() {
	ips "xfrm policy add src $3 dst $4 dir out priority 1 ${*:5} tmpl src NEAR$1 dst FAR$1 proto $2" \
		"xfrm policy add src $4 dst $3 dir in priority 1 ${*:5} tmpl src FAR$1 dst NEAR$1 proto $2"
}

# transport PROTOCOL OPTION...
transport() {
	local v

	pair
	for v in 4 6; do
		states $v "$1 mode transport" "${@:2}"
		policies $v "$1 mode transport" NEAR$v FAR$v
	done
}

# tunnel 'PROTOCOL mode MODE' OPTION...: each IP version in each.
tunnel() {
	local v

	pair
	for v in 4 6; do
		routed_network 'via FAR4' "via FAR6 src 2001:db8:$((networks + 1))::NEAR"
		states $v "$1" "${@:2}" flag af-unspec
		policies $v "$1" "$net4"{NEAR,FAR}
		policies $v "$1" "$net6"{NEAR,FAR}
	done
}

# A BEET state stands for one pair of inner addresses.
beet() {
	local v inner

	pair
	routed_network 'via FAR4' 'via FAR6'
	for v in 4 6; do
		inner=net$v
		outgoing="sel src ${!inner}NEAR dst ${!inner}FAR" incoming="sel src ${!inner}FAR dst ${!inner}NEAR" \
			states $v 'esp mode beet' "$GCM"
		policies $v 'esp mode beet' "${!inner}"{NEAR,FAR}
	done
}

# With these modules ESP takes part in GSO and GRO.
offload() {
	borrow esp4_offload esp6_offload
	at_exit ips 'xfrm policy flush' 'xfrm state flush'
}

# The socket option is UDP_ENCAP, with UDP_ENCAP_ESPINUDP.
listen_for_esp() {
	serve socat -u "UDP4-RECV:4500,setsockopt-listen=17:100:i2" /dev/null
	serve socat -u "UDP6-RECV:4500,ipv6only=1,setsockopt-listen=17:100:i2" /dev/null
	wait_until prints '4500.*4500' on a ss -uln
	wait_until prints '4500.*4500' on b ss -uln
}

# interface 4|6 'OPTION OF STATES AND POLICIES' TYPE...
interface() {
	raw_network "t$1" "link add t$1 type ${*:3}"
	states "$1" 'esp mode tunnel' "$GCM" flag af-unspec "${2/mark*/}"
	policies "$1" 'esp mode tunnel' 0.0.0.0/0 0.0.0.0/0 "$2"
	policies "$1" 'esp mode tunnel' ::/0 ::/0 "$2"
}

path_esp-transport() { transport esp "$GCM"; }
path_esp-transport-cbc() { transport esp "$CBC"; }
path_esp-esn() { transport esp "$GCM" replay-window 64 flag esn; }
path_esp-tunnel() { tunnel 'esp mode tunnel' "$GCM"; }
path_esp-beet() { beet; }
path_esp-in-udp() { tunnel 'esp mode tunnel' "$GCM" encap espinudp 4500 4500 0.0.0.0; listen_for_esp; }
path_esp-transport-in-udp() {
	transport esp "$GCM" encap espinudp 4500 4500 0.0.0.0
	ips 'xfrm policy add '{'src FAR4 dst NEAR4','src FAR6 dst NEAR6'}' proto udp dport 4500 dir in'
	listen_for_esp
}
path_esp-offload-transport() { offload; path_esp-transport; }
path_esp-offload-tunnel() { offload; path_esp-tunnel; }
path_ah-transport() { transport ah "$HMAC"; }
path_ah-tunnel() { tunnel 'ah mode tunnel' "$HMAC"; }
path_xfrm-interface() { pair; interface 4 'if_id 4' xfrm dev DEV if_id 4; interface 6 'if_id 6' xfrm dev DEV if_id 6; }
path_vti() {
	pair
	versions=4 interface 4 'mark 4' vti local NEAR4 remote FAR4 key 4
	versions=6 interface 6 'mark 6' vti6 local NEAR6 remote FAR6 key 6
}
