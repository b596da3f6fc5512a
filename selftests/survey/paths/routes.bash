# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# Lightweight tunnels: routes that encapsulate, and devices that take their headers from a route.

# external TYPE...: a device in collect-metadata mode.
external() {
	ips "link add t0 address NEAR_MAC $SILENT up type $*"
	prove_device t0
}

raw_external() {
	ips "link add t0 $SILENT up type $*"
	prove_device t0
}

by_metadata() {
	routed_network "encap $* dev t0"
	neighbours t0
}

accept_mpls() {
	modprobe -a mpls_router mpls_iptunnel mpls_gso
	sysctls mpls/platform_labels=1000 "mpls/conf/${1:-DEV}/input=1"
}

labels() {
	feed 'ip -family mpls -batch -' "${@/#/route add }"
}

# The route takes a packet before it is fragmented, and a segment reassembles nothing.
accept_seg6() {
	transfers=$UNFRAGMENTED
	sysctls ipv6/conf/{all,DEV}/seg6_enabled=1
	ips 'sr tunsrc set NEAR6'
}

# seg6 MODE_AND_OPTIONS: to the other host, which is the only segment.
seg6() {
	pair
	accept_seg6
	routed_network "encap seg6 mode $* dev DEV"
}

# segment ACTION...: fc00::NEAR is a segment with this action.
segment() {
	ips "route add fc00::NEAR encap seg6local action $* count dev DEV"
	prove 'packets ([0-9]+)' ip -6 -statistics route show fc00::NEAR
}

# through_segment 'MODE segs SEGMENTS' ACTION...: the router has the segment fc00::FAR.
through_segment() {
	router
	accept_seg6
	ips 'route add fc00::/64 via FAR6'
	routed_network "encap seg6 mode $1 dev DEV"
	midway ips "route add "{"$net4","$net6"}"NEAR dev DEV" \
		"neighbour add "{"$net4","$net6"}"NEAR lladdr NEAR_MAC dev DEV"
	midway segment "${@:2}"
}

path_vxlan-metadata() { pair; external vxlan dstport 4789 external; by_metadata ip id 1 dst FAR4; }
path_vxlan-gpe() { pair; raw_external vxlan dstport 4790 gpe external; routed_network 'encap ip id 1 dst FAR4 dev t0'; }
path_geneve-options() { pair; external geneve external; by_metadata ip6 id 1 dst FAR6 geneve_opts 0102:80:00880022; }
path_gre-metadata() { pair; raw_external gre external; routed_network 'encap ip id 1 dst FAR4 key dev t0'; }
path_erspan-metadata() { pair; external erspan external; by_metadata ip id 1 dst FAR4 key erspan_opts 1:7:0:0; }
path_ip6tnl-metadata() { pair; raw_external ip6tnl mode any external; routed_network 'encap ip6 dst FAR6 hoplimit 9 dev t0'; }
path_bareudp() {
	needs BAREUDP
	pair
	raw_external bareudp dstport 6635 ethertype ipv4 multiproto
	routed_network 'encap ip dst FAR4 dev t0'
}

path_mpls() {
	pair
	accept_mpls
	labels '100 dev lo'
	routed_network 'encap mpls 100 via inet FAR4' 'encap mpls 100 via inet6 FAR6'
	prove_arrival 'ether type 0x8847'
}

# The router swaps the label for two, or pops it and writes the TTL back.
switch_labels() {
	router
	accept_mpls
	midway accept_mpls
	midway labels "10NEAR $* via inet NEAR4 dev DEV"
	routed_network 'encap mpls 10FAR via inet FAR4' 'encap mpls 10FAR via inet6 FAR6'
	midway prove_arrival 'ether type 0x8847'
}
path_mpls-swap() { switch_labels as 200/201; accept_mpls lo; labels 20{0,1}' dev lo'; }
path_mpls-pop() { switch_labels; }

path_mpls-in-gre() {
	pair
	raw_external gre local NEAR4 remote FAR4
	accept_mpls t0
	labels '100 dev lo'
	routed_network 'encap mpls 100 dev t0'
}

path_seg6-encap() { seg6 encap segs FAR6; prove_arrival 'ip6 nexthdr 43'; }
path_seg6-inline() { versions=6; seg6 inline segs FAR6; prove_arrival 'ip6 nexthdr 43'; }
path_seg6-hmac() {
	seg6 encap segs FAR6 hmac 7
	feed 'setsid ip sr hmac set 7 sha256' secret 2>/dev/null
	sysctls ipv6/conf/DEV/seg6_require_hmac=1
	prove_arrival 'ip6 nexthdr 43'
}

path_seg6-end() { through_segment 'encap segs fc00::FAR,FAR6' End; }
path_seg6-reduced() { through_segment 'encap.red segs fc00::FAR,FAR6' End; }
path_seg6-end-x() { through_segment 'encap segs fc00::FAR,FAR6' End.X nh6 NEAR6; }
path_seg6-end-t() { through_segment 'encap segs fc00::FAR,FAR6' End.T table main; }
path_seg6-end-psp() { versions=6; through_segment 'inline segs fc00::FAR' End flavors psp; }
path_seg6-end-dx4() { versions=4; through_segment 'encap segs fc00::FAR' End.DX4 nh4 NEAR4; }
path_seg6-end-dx6() { versions=6; through_segment 'encap segs fc00::FAR' End.DX6 nh6 NEAR6; }
path_seg6-end-dt6() { versions=6; through_segment 'encap segs fc00::FAR' End.DT6 table main; }
path_seg6-end-b6() { versions=6; through_segment 'inline segs fc00::FAR' End.B6.Encaps srh segs NEAR6; }

path_rpl() {
	needs IPV6_RPL_LWTUNNEL
	pair
	versions=6
	sysctls ipv6/conf/{all,DEV}/rpl_seg_enabled=1
	routed_network '' 'encap rpl segs FAR6 dev DEV'
	prove_arrival 'ip6 nexthdr 43'
}

# ioam6 MODE...: both hosts fill their part of the trace in.
ioam6() {
	needs IPV6_IOAM6_LWTUNNEL
	pair
	versions=6
	sysctls ipv6/conf/DEV/ioam6_enabled=1 ipv6/ioam6_id=NEAR
	ips 'ioam namespace add 1'
	routed_network '' "encap ioam6 mode $* trace prealloc type 0x800000 ns 1 size 12 via FAR6"
	prove_arrival 'ip6 nexthdr 0'
}
path_ioam6() { ioam6 inline; }

# The sender writes a locator into the destination, and the receiver writes the old prefix back.
path_ila() {
	modprobe ila
	pair
	versions=6 transfers=$UNFRAGMENTED
	routed_network '' 'encap ila 2001:db8:ff:0 csum-mode adj-transport ident-type luid via FAR6'
	ips 'ila add loc_match 2001:db8:ff:0 loc 2001:db8:1:0 csum-mode adj-transport ident-type luid'
	prove_arrival 'ip6 daddr 2001:db8:ff::NEAR'
}
