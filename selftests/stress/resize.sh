#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each allocation of a resize fails in turn. A request that is refused changes
# nothing, and frames still cross both ways after every attempt.
# FAILING_REQUESTS can also name open and create, which take longer.
# shellcheck source=selftests/stress/stress.bash
. "${0%/*}/stress.bash"
has_fault_injection || skip_all "the kernel has no fault injection"

make_pair
# Coming up, IPv6 would add many allocations that are not the driver's.
set_sysctl "$A" net/ipv6/conf/a0/disable_ipv6=1
at_exit faults ignore-gfp-wait=Y
faults probability=0 ignore-gfp-wait=N

for request in ${FAILING_REQUESTS:-rings channels}; do
	stress -- fail-each "$request" "$A/a0" "$B/b0"
	expect "$request, with each allocation failing" 'status == 0' 'refused > 0' 'wrong == 0' \
		'last_refused == 0'
done
