#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "wirenic check" refuses on a kernel without probes, such as the debug kernel.

# shellcheck source=selftests/lib.sh
. "${0%/*}/../lib.sh"
# shellcheck source=selftests/lib/check.sh
. "$here/lib/check.sh"
[[ ! -e /proc/sys/kernel/ftrace_enabled ]] || skip_all "this kernel has probes"

check "it refuses, and names what the kernel lacks" refused 'CONFIG_.*(KPROBES|FTRACE)'
