# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # lib.sh has the variables
#
# Calling CNI plugins as a runtime does.

# cni VERB NODE POD PLUGIN MEMBERS: keeps an ADD's result, which the pod's next plugin is given.
cni() {
	local result=$tmp/$3.json previous='' output

	[[ ! -e $result ]] || previous=", \"prevResult\": $(<"$result")"
	output=$(CNI_COMMAND=$1 CNI_CONTAINERID=$3 CNI_NETNS=/run/netns/$3 CNI_IFNAME=eth0 \
		CNI_PATH=$WIRENIC_USERS/usr/lib/cni in_ns "$2" "$WIRENIC_USERS/usr/lib/cni/$4" \
		<<<"{\"cniVersion\": \"1.0.0\", \"name\": \"test\", \"type\": \"$4\", $5$previous}") ||
		{ echo "$output" && return 1; }
	[[ $1 != ADD ]] || echo "$output" >"$result"
}

# addresses_from SUBNET: the member that gives pods its addresses, from .2 on.
addresses_from() {
	echo "\"ipam\": {\"type\": \"host-local\", \"subnet\": \"$1\", \"dataDir\": \"$tmp/${1%/*}\",
		\"routes\": [{\"dst\": \"0.0.0.0/0\"}]}"
}
