# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # "suite" sets selftests and kind
#
# The tests in selftests/net. They make a veth themselves, and each has its own way to report.

# To the current directory. Only the lines that make the device change.
copy_scripts() {
	local name

	ln -s "$selftests"/net/* .
	for name in setup_veth udpgro udpgro_fwd gre_gso msg_zerocopy; do
		[[ -e $name.sh ]] || continue
		sed -i -e 's/link add type veth$/link add veth0 type veth peer name veth1/' \
			-e "s/type veth /type $kind /" $name.sh
		grep -q "type $kind " $name.sh || record "not ok how $name.sh makes its device"
	done

	# Newer kernels expect to hear that MSG_ZEROCOPY was copied, as it is behind veth but no NIC.
	[[ $kind == veth ]] || sed -i 's/ -Z 0 / -Z 1 /' msg_zerocopy.sh

	# Four of its cases need skb->encapsulation at the receiver. veth leaks the sender's, and
	# a NIC sets it when it verifies a tunnel's checksums.
	# shellcheck disable=SC2016 # for the script to expand
	[[ $kind == veth ]] || sed -i '/veth$SRC type wirenic /a wirenic set veth$DST rx-csum unnecessary' udpgro_fwd.sh
}

# csum_case OPTION...: as drivers/net/hw/csum.py runs it, for the trees in which that is broken.
csum_case() {
	local receiver csum=$selftests/net/lib/csum

	ip netns exec remote "$csum" -i far -n 100 "$@" -R &
	receiver=$!
	wait_local_port_listen remote 34000 udp
	"$csum" -i near -n 100 "$@" -T && wait $receiver
}

csum_cases() {
	local ends options

	# shellcheck source=/dev/null
	. "$selftests/net/net_helper.sh"
	record 1..18
	for ends in "-4 -S $NEAR_V4 -D $FAR_V4" "-6 -S $NEAR_V6 -D $FAR_V6"; do
		for options in '-t -r 1' '-t -E -r 1' '-u -r 1' '-u -E -r 1' '-U -r 1' '-U -Z' \
			'-P -u -r 1' '-P -t -r 1' '-P -t -e -r 1'; do
			# shellcheck disable=SC2086 # lists of words
			by_status "${ends%% *} $options" csum_case $ends -s "$NEAR_MAC" -d "$FAR_MAC" $options
		done
	done
}

# "large" queues 32 frames of 4,090 bytes on a socket. Each needs 8 KB as a linear skb, and the default
# buffer overflows, as on some real NICs. Later versions of the test ask for 1 MB themselves.
suite_gro() {
	local family name usual

	usual=$(sysctl -n net.core.rmem_default)
	nsenter -t 1 -n sysctl -qw net.core.rmem_default=$((1 << 20))
	record 1..12
	for family in ipv4 ipv6; do
		for name in data ack flags tcp ip large; do
			by_status "$family $name" ./gro.sh -p $family -t $name
		done
	done
	nsenter -t 1 -n sysctl -qw net.core.rmem_default="$usual"
}

# These two name each case in 40 columns, under a heading for the family, and then say "ok".
readonly UDP_RESULTS='
	/^(ipv|IPv)[46]$/ { h; d }
	/^ ?(no GRO|No GRO|GRO|bad GRO|multiple GRO|UDP (GRO )?fwd|GSO after GRO)/ {
		G
		s/^ ?(.{40}) ?ok\n(.*)/ok \2 \1/p
		s/^ ?(.{40}) skip - (.*)\n(.*)/ok \3 \1 # SKIP \2/p
		s/^ ?(.{40}).*\n(.*)/not ok \2 \1/p
	}'
# Their other run_ functions are not given a title.
readonly UDP_CASE='run_\w+ "[A-Za-z]'

# calls SCRIPT REGEX: prints how many commands start so. These tests print no plan, and gain cases
# from one release to the next.
calls() {
	grep -cE "^\s+$2" "$1"
}

suite_udpgro() {
	record "1..$(calls udpgro.sh "$UDP_CASE")"
	by_output "$UDP_RESULTS" ./udpgro.sh
}

# One loop takes both families.
suite_udpgro_fwd() {
	record "1..$((2 * $(calls udpgro_fwd.sh "$UDP_CASE")))"
	by_output "$UDP_RESULTS" ./udpgro_fwd.sh
}

suite_gre_gso() {
	record "1..$(($(calls gre_gso.sh gre_gst_test_checks) * $(calls gre_gso.sh log_test)))"
	by_output 's/ *TEST: (.*)\[ OK \]/ok \1/p; s/ *TEST: (.*)\[FAIL\]/not ok \1/p' ./gre_gso.sh
}

suite_msg_zerocopy() {
	local mode

	record 1..4
	for mode in {4,6}' '{tcp,udp}; do
		# shellcheck disable=SC2086 # two words
		by_status "$mode" ./msg_zerocopy.sh $mode -t 1
	done
}
