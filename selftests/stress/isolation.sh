#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Who may touch an end, and what may cross the wire.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"
need_commands setpriv unshare nsenter

readonly DENIED='not permitted|CAP_NET|denied'

# without CAPABILITY COMMAND...: in $A.
without() {
	in_ns "$A" setpriv --bounding-set "-$1" --inh-caps "-$1" timeout "$PATIENCE" "${@:2}"
}

# Root of a user namespace, in a network namespace that is not its own.
visitor() {
	in_ns "$A" unshare --map-root-user timeout "$PATIENCE" "$@"
}

# Root of a user namespace, in its own network namespace.
tenant() {
	nsenter --target "$tenant" --user --net timeout "$PATIENCE" "$@"
}

privileges() {
	local who capture=(wirenic capture a0 -c 1 -w "$tmp/stolen")

	for who in 'without net_admin' visitor; do
		read -ra as <<<"$who"
		check "$who: no link is made" refuses "$DENIED" "${as[@]}" wirenic add x0
		check "$who: no setting changes" refuses "$DENIED" "${as[@]}" wirenic set a0 corrupt 1
		check "$who: no capture" refuses "$DENIED" "${as[@]}" "${capture[@]}"
	done
	check "without net_raw: no capture" refuses "$DENIED" without net_raw "${capture[@]}"
	check "without net_admin: no template" refuses "$DENIED" without net_admin wirenic sweep -- true
}

tenancy() {
	local a0

	a0=$(ip -n "$A" link show a0)
	spawn "" unshare --map-root-user --net sleep infinity
	tenant=$!
	wait_until prints '^sleep$' cat "/proc/$tenant/comm"

	check "a tenant makes and sets its own pair" tenant wirenic add t0 rx-layout paged
	check "a tenant puts no peer in another's namespace" \
		refuses "$DENIED" tenant ip link add t1 type wirenic peer name t2 netns "$A"
	check "a tenant puts no uplink on another's device" \
		refuses "$DENIED" tenant ip link add link "if${a0%%:*}" name t3 link-netns "$A" type wirenic
	check "a tenant sets no template" refuses "$DENIED" tenant wirenic sweep -- true
	check "a tenant gets no more than 128 queues" \
		refuses 'queues' tenant ip link add t4 numtxqueues 129 type wirenic

	ip -n "$B" link set b0 netns "$tenant"
	wirenic show "$A/a0" >"$tmp/before"
	check "a tenant sets the end that it is given" tenant wirenic set b0 profile worst-case
	check "which leaves the other end as it was" diff "$tmp/before" <(wirenic show "$A/a0")
}

# record_padding FILE SIZE: of short frames, after packets of SIZE bytes have used the buffers.
record_padding() {
	traffic udp 4 count=100 size="$2" seed="$2"
	configure b0 seed 5
	inject 4 size=1 count=100 pcap="$tmp/$1"
}

padding() {
	set_sysctl "$A" net/ipv6/conf/a0/disable_ipv6=1
	record_padding zero 1400
	expect "pad zero is zeros, whatever the buffers held" 'wire.padded == 100' 'wire.garbage == 0'
	configure b0 pad garbage
	record_padding one 1400
	record_padding other 18
	expect "pad garbage is not zeros" 'wire.padded == 100' 'wire.garbage == 100'
	check "and depends on the seed alone" cmp "$tmp/one" "$tmp/other"
}

# seen_on DEVICE ADDRESS: reports what is attached to a marked, routed and tracked datagram
# when it arrives there, before the receiver's own conntrack has run.
seen_on() {
	local name

	in_ns "$A" nft -f - <<-END
		flush ruleset
		table ip t {
			counter arrived {}
			counter marked {}
			counter routed {}
			counter tracked {}
			chain out {
				type filter hook output priority 0
				ct state new meta mark set 7
			}
			chain in {
				type filter hook prerouting priority -400
				iifname != $1 accept
				meta l4proto != udp accept
				counter name arrived
				meta mark != 0 counter name marked
				rt ip nexthop != 0.0.0.1 counter name routed
				ct state != invalid counter name tracked
			}
		}
	END
	in_ns "$A" bash -c "echo secret >/dev/udp/$2/9"
	wait_until prints 'packets 1' in_ns "$A" nft list counter t arrived
	seen=''
	for name in marked routed tracked; do
		[[ $(in_ns "$A" nft list counter t $name) =~ packets\ ([0-9]+) ]]
		seen+=" $name=${BASH_REMATCH[1]}"
	done
}

# Both ends are in one namespace, where the kernel itself would scrub the least.
metadata() {
	if ! in_ns "$A" nft list ruleset &>/dev/null; then
		skip "no mark, route or conntrack entry crosses" "no nftables"
		return
	fi
	ip -n "$B" link set b0 netns "$A" up
	wait_up "$A" a0
	seen_on lo 127.0.0.1
	expect "the loopback keeps a mark, a route and a conntrack entry" marked routed tracked
	seen_on b0 "$B4"
	expect "the wire keeps none" 'marked == 0' 'routed == 0' 'tracked == 0'
}

make_pair
privileges
padding
metadata
make_pair
tenancy
