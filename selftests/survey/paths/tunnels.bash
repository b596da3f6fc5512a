# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# Tunnels that are devices of their own.

readonly OVER4='local NEAR4 remote FAR4' OVER6='local NEAR6 remote FAR6'

# tunnel TYPE...: a device, and a network on it. "tap" is for one that carries Ethernet.
tunnel() {
	raw_network "t$networks" "link add t$networks type $*"
}

tap() {
	network "t$networks" "link add t$networks type $*"
}

# gre tunnel|tap TYPE OPTION...: over each IP version.
gre() {
	pair
	"$1" "$2" "$OVER4" "${@:3}"
	"$1" "ip6$2" "$OVER6" encaplimit none "${@:3}"
}

# vxlan OPTIONS4 OPTIONS6
vxlan() {
	pair
	tap vxlan id 4 dstport 4789 "$OVER4" "$1"
	tap vxlan id 6 dstport 4789 "$OVER6" "$2"
}

# in_udp fou|gue 'PORT OPTIONS' TYPE4 TYPE6 OPTION...
in_udp() {
	modprobe -a fou fou6
	pair
	ips "fou add port 5555 $2" "fou add port 5556 $2 -6"
	tunnel "$3" "$OVER4" encap "$1" encap-dport 5555 "${@:5}"
	tunnel "$4" "$OVER6" encaplimit none encap "$1" encap-dport 5556 "${@:5}"
}

# l2tp TUNNEL_OPTIONS [SESSION_OPTIONS]
l2tp() {
	local v

	modprobe -a l2tp_eth l2tp_ip l2tp_ip6
	pair
	for v in 4 6; do
		network "t$v" "l2tp add tunnel tunnel_id $v peer_tunnel_id $v local NEAR$v remote FAR$v $1" \
			"l2tp add session name t$v tunnel_id $v session_id $v peer_session_id $v ${2-}"
	done
}

# macsec OPTION...
macsec() {
	local key=0123456789abcdef0123456789abcde

	pair
	network t0 "link add link DEV name t0 type macsec $*" \
		"macsec add t0 tx sa 0 pn 1 on key 0NEAR ${key}NEAR" 'macsec add t0 rx port 1 address FAR_MAC' \
		"macsec add t0 rx port 1 address FAR_MAC sa 0 pn 1 on key 0FAR ${key}FAR"
}

# wireguard_peer PUBLIC_KEY
wireguard_peer() {
	run wg set t0 listen-port 51820 private-key "$tmp/keyNEAR" peer "$1" endpoint FAR4:51820 \
		allowed-ips 0.0.0.0/0,::/0
}

# The network meets congestion, and the tunnel's end must copy the mark to the inner header.
congest() {
	use_ecn
	rules netdev 'egress ip ecn ect0 ip ecn set ce'
}

path_ipip() { pair; versions=4; tunnel ipip "$OVER4"; }
path_sit() { pair; tunnel sit "$OVER4" mode any; }
path_ip6tnl() { pair; tunnel ip6tnl "$OVER6" mode any encaplimit none; }
path_ip6tnl-encaplimit() { pair; tunnel ip6tnl "$OVER6" mode any encaplimit 4; }
path_sit-ecn() { path_sit; congest; }

path_gre() { gre tunnel gre; }
path_gre-csum() { gre tunnel gre csum; }
path_gre-key-seq() { gre tunnel gre key 1 seq; }
path_gretap() { gre tap gretap; }
path_gretap-csum() { gre tap gretap key 1 csum; }
path_erspan-1() { gre tap erspan seq key 1 erspan_ver 1 erspan 7; }
path_erspan-2() { gre tap erspan seq key 1 erspan_ver 2 erspan_dir ingress erspan_hwid 7; }

path_vxlan() { vxlan noudpcsum 'udp6zerocsumtx udp6zerocsumrx'; }
path_vxlan-csum() { vxlan udpcsum ''; }
path_vxlan-gbp() { vxlan gbp gbp; }
path_vxlan-remcsum() { vxlan 'udpcsum remcsumtx remcsumrx' 'remcsumtx remcsumrx'; }
path_vxlan-ecn() { pair; tap vxlan id 4 dstport 4789 "$OVER4" noudpcsum; congest; }

path_geneve() {
	pair
	tap geneve id 4 remote FAR4 noudpcsum
	tap geneve id 6 remote FAR6 udp6zerocsumtx udp6zerocsumrx
}
path_geneve-csum() { pair; tap geneve id 4 remote FAR4 udpcsum; tap geneve id 6 remote FAR6; }
path_geneve-ip() { pair; tunnel geneve id 4 remote FAR4 innerprotoinherit; }

path_fou() { in_udp fou 'ipproto 47' gre ip6gre; }
path_fou-csum() { in_udp fou 'ipproto 47' gre ip6gre encap-csum; }
path_gue() { in_udp gue gue 'sit mode any' 'ip6tnl mode any'; }
path_gue-csum() { in_udp gue gue gre ip6gre encap-csum; }
path_gue-remcsum() { in_udp gue gue 'sit mode any' 'ip6tnl mode any' encap-csum encap-remcsum; }

path_l2tp-udp() { l2tp 'encap udp udp_sport 1701 udp_dport 1701'; }
path_l2tp-ip() { l2tp 'encap ip' 'cookie 0123abcd peer_cookie 0123abcd seq both'; }

# GTP has a mobile at one end, which is host 1.
path_gtp() {
	pair
	versions=4
	sides=a ips 'link add t0 type gtp role sgsn'
	sides=b ips 'link add t0 type gtp role ggsn'
	raw_network t0
	run "$helper" gtp dev=/t0 peer=FAR4 mobile="${net4}1" >/dev/null
}

path_pppoe() {
	modprobe pppoe
	pair
	serve "$helper" pppoe dev=/DEV mac=FAR_MAC
	wait_until ip -n "$A" link show ppp0
	wait_until ip -n "$B" link show ppp0
	raw_network ppp0
}

path_macsec() { macsec encrypt on; }
path_macsec-integrity() { macsec encrypt off; }

path_wireguard() {
	pair
	raw_network t0 'link add t0 type wireguard'
	(umask 077 && wg genkey >"$tmp/key1" && wg genkey >"$tmp/key2")
	sides=a wireguard_peer "$(wg pubkey <"$tmp/key2")"
	sides=b wireguard_peer "$(wg pubkey <"$tmp/key1")"
}

# Each header with a checksum takes a level of CHECKSUM_UNNECESSARY.
path_vxlan-in-vxlan() {
	pair
	mtu=1450 tap vxlan id 4 dstport 4789 "$OVER4" udpcsum
	destinations=()
	tap vxlan id 5 dstport 4790 local "${net4}NEAR" remote "${net4}FAR" udpcsum
}

path_gre-in-geneve() {
	pair
	mtu=1430 tap geneve id 6 remote FAR6
	destinations=()
	tunnel gre local "${net4}NEAR" remote "${net4}FAR" csum
}

path_vlan-in-vxlan() {
	pair
	tap vxlan id 4 dstport 4789 "$OVER4" udpcsum
	destinations=()
	network v0 'link add link t0 name v0 type vlan id 7'
}
