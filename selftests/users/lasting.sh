#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Standing in for veth through more than one command: --on, and a sweep.

# shellcheck source=selftests/users/users.bash
. "${0%/*}/users.bash"
# shellcheck source=selftests/lib/veth.sh
. "$here/lib/veth.sh"

until_further_notice() {
	wirenic as-veth --on profile gve
	ip -n "$A" link add s0 type veth
	check "--on lasts, with its settings" prints 'rx-layout +paged' wirenic show "$A/s0"
	check "and shows in the parameter" prints Y cat /sys/module/wirenic/parameters/as_veth
	check "a command has settings of its own meanwhile" prints 'rx-layout +linear' \
		wirenic as-veth -- sh -c "ip -n $A link add s2 type veth && wirenic show $A/s2"
	check "its status is passed on" ends_with 3 wirenic as-veth -- sh -c 'exit 3'
	check "one that does not exist gives 127" ends_with 127 wirenic as-veth -- /nothing
	check "a second one at once is refused" refuses 'process [0-9]+ has turned it on' \
		wirenic as-veth -- wirenic as-veth -- true
	check "each leaves it on, with all the links" prints '^on until further notice, with 2 pairs$' wirenic as-veth
	check "it takes rights to turn it off" refuses 'takes root' setpriv --bounding-set=-sys_module wirenic as-veth --off
	check "--off deletes the links" prints 'deleted 2 pairs' wirenic as-veth --off
	check "and brings veth back" is_back
}

sweeping() {
	local example=("$here/../examples/run" unpulled faulty veth)

	check "a sweep of veths alone points to --as-veth" refuses 'give --as-veth' wirenic sweep -p gve -- "${example[@]}"
	wait_until wirenic as-veth -- true
	check "with it, the sweep finds a mistake behind 'type veth'" \
		refuses $'Cause: rx-layout paged\n.*let a denied message through.*reproduce .* --as-veth ' \
		wirenic sweep --as-veth -p gve -- "${example[@]}"
	check "and brings veth back" is_back
	check "--as-veth takes no DEV" refuses 'name none' wirenic sweep --as-veth lo -- true
}

setup_ns A
wirenic as-veth --off 2>/dev/null
at_exit wait_until wirenic as-veth --on
need_idle_veth

until_further_notice
sweeping
