# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # words.bash has these variables
#
# The targets of iptables and ebtables, and IPVS.

# targets 4|6 TABLE 'CHAIN RULE'...: in the old tables, whose loop is not that of nftables.
targets() {
	local command=ip${1#4}tables-legacy rules=("${@:3}")

	feed "$command-restore" "*$2" "${rules[@]/#/-A }" COMMIT
	prove '\[([0-9]+):[0-9]+\] -A' "$command-save" --counters --table "$2"
}

# mangle RULE4 [RULE6]: on the way out and on the way in. A value with NEAR in it differs between the two.
mangle() {
	pair
	targets 4 mangle {POST,PRE}"ROUTING $1"
	targets 6 mangle {POST,PRE}"ROUTING ${2:-$1}"
}

# ebtables_nat 'CHAIN RULE'...
ebtables_nat() {
	once feed ebtables-nft-restore '*nat' "${@/#/-A }"
	once prove 'counter packets ([0-9]+)' nft list ruleset
}

path_xt-dscp() { mangle '-j DSCP --set-dscp NEAR'; }
path_xt-tos() { mangle '-j TOS --set-tos 0xNEAR0/0xfc'; }
path_xt-ttl() { mangle '-j TTL --ttl-dec 1' '-j HL --hl-dec 1'; }
path_xt-tcpmss() { mangle '-p tcp --tcp-flags SYN SYN -j TCPMSS --set-mss 120NEAR'; }
# Where a SYN has no MSS, the target makes the packet longer.
path_xt-tcpmss-add() {
	local v

	pair
	for v in 4 6; do
		targets $v mangle 'POSTROUTING -p tcp --syn -j TCPOPTSTRIP --strip-options mss' \
			'PREROUTING -p tcp --syn -j TCPMSS --set-mss 1200'
	done
}
path_xt-tcpoptstrip() {
	local v

	pair
	for v in 4 6; do
		targets $v mangle 'POSTROUTING -p tcp -j TCPOPTSTRIP --strip-options sack-permitted' \
			'PREROUTING -p tcp -j TCPOPTSTRIP --strip-options timestamp,wscale'
	done
}
path_xt-ecn() { pair; versions=4; use_ecn; targets 4 mangle 'PREROUTING -p tcp -j ECN --ecn-tcp-remove'; }
path_xt-checksum() { mangle '-p udp -j CHECKSUM --checksum-fill'; }
path_xt-npt() {
	local out='--src-pfx 2001:db8::/48 --dst-pfx fc00:1:2::/48' in='--src-pfx fc00:1:2::/48 --dst-pfx 2001:db8::/48'

	pair
	versions=6
	targets 6 mangle "OUTPUT -j DNPT $out" "POSTROUTING -j SNPT $out" "PREROUTING -j DNPT $in" "INPUT -j SNPT $in"
	ips 'route add fc00::/16 via FAR6'
}
path_xt-netmap() {
	pair
	targets 4 nat 'OUTPUT -j NETMAP --to 198.18.0.0/24' 'PREROUTING -j NETMAP --to 192.0.2.0/24'
	targets 6 nat 'OUTPUT -j NETMAP --to fc00::/64' 'PREROUTING -j NETMAP --to 2001:db8::/64'
	ips 'route add 198.18.0.0/24 via FAR4' 'route add fc00::/64 via FAR6'
}
path_xt-masquerade() {
	router
	ips 'neighbour add '{192.0.2.,2001:db8::}'10NEAR lladdr FAR_MAC dev DEV'
	once targets 4 nat 'POSTROUTING -j MASQUERADE --random'
	once targets 6 nat 'POSTROUTING -j MASQUERADE --random'
}
path_xt-tee() {
	local v

	router
	for v in 4 6; do
		once targets $v mangle "PREROUTING -i m0 -j TEE --gateway FAR$v" \
			"PREROUTING -i m1 -j TEE --gateway NEAR$v" 'PREROUTING -j DROP'
	done
}
path_xt-reject() {
	local v

	pair
	transfers+=' refused-datagram refused-stream'
	for v in 4 6; do
		targets $v filter "INPUT -p udp --dport $CLOSED_PORT -j REJECT" \
			"INPUT -p tcp --dport $CLOSED_PORT -j REJECT --reject-with tcp-reset"
	done
}

path_ebt-snat() { switch; ebtables_nat 'POSTROUTING -j snat --to-source 02:00:00:00:01:01'; }
path_ebt-dnat() {
	switch
	ips 'neighbour replace FAR'{4,6}' lladdr 02:00:00:00:01:0FAR dev DEV'
	ebtables_nat "PREROUTING -i m0 -j dnat --to-destination $B_MAC" "PREROUTING -i m1 -j dnat --to-destination $A_MAC"
}

path_br-netfilter() {
	needs BRIDGE_NETFILTER
	borrow br_netfilter
	switch
	once rules inet 'forward ct state established' 'prerouting ip ttl set 9'
}

# ipvs METHOD...: the router is the director of a service at each host's own address.
ipvs() {
	local lines=() service

	needs IP_VS_{RR,IPV6,PROTO_TCP,PROTO_UDP}
	router
	for service in {-t,-u}' '{192.0.2.2NEAR,[2001:db8::2NEAR]}; do
		lines+=("-A $service:$PORT -s rr")
		[[ $service == *:* ]] && lines+=("-a $service:$PORT -r [NEAR6]:$PORT $*") ||
			lines+=("-a $service:$PORT -r NEAR4:$PORT $*")
	done
	midway ips 'address add 192.0.2.2NEAR/32 dev DEV' 'address add 2001:db8::2NEAR/128 dev DEV nodad'
	midway feed 'ipvsadm --restore' "${lines[@]}"
	once prove '-> [^ ]+ +([0-9]+)' ipvsadm --list --numeric --stats
	ips 'neighbour add '{192.0.2.,2001:db8::}'2FAR lladdr FAR_MAC dev DEV'
	rules inet 'nat-output ip daddr FAR4 counter dnat ip to 192.0.2.2FAR' \
		'nat-output ip6 daddr FAR6 counter dnat ip6 to 2001:db8::2FAR'
}
path_ipvs-nat() { ipvs --masquerading; }
