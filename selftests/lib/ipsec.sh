# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# IPsec between $A and $B.

readonly IPSEC_KEY=0x000102030405060708090a0b0c0d0e0f10111213
declare -rA IPSEC_ALGORITHMS=(
	[esp]="aead rfc4106(gcm(aes)) $IPSEC_KEY 128"
	[ah]="auth-trunc hmac(sha256) $IPSEC_KEY 128"
)
ipsec_spi=256

# protect esp|ah HOST_A HOST_B [GATEWAY_A GATEWAY_B]: all traffic between the hosts, in transport
# mode, or in a tunnel between the gateways.
protect() {
	local mode=${4:+tunnel} near=${4:-$2} far=${5:-$3} how forth back states

	how="proto $1 spi $((++ipsec_spi)) mode ${mode:-transport}"
	forth="src $near dst $far $how" back="src $far dst $near $how"
	states=("xfrm state add "{"$forth","$back"}" ${IPSEC_ALGORITHMS[$1]}")
	ip_batch "$A" "${states[@]}" "xfrm policy add src $2 dst $3 dir out tmpl $forth" \
		"xfrm policy add src $3 dst $2 dir in tmpl $back"
	ip_batch "$B" "${states[@]}" "xfrm policy add src $2 dst $3 dir in tmpl $forth" \
		"xfrm policy add src $3 dst $2 dir out tmpl $back"
}
