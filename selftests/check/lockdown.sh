#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "wirenic check" refuses under lockdown. That cannot be undone, so this needs a guest of its own.

# shellcheck source=selftests/lib.sh
. "${0%/*}/../lib.sh"
# shellcheck source=selftests/lib/check.sh
. "$here/lib/check.sh"
need_probes
[[ -n ${VM_MODULES-} ]] || skip_all "it locks the kernel down, so it is only for tools/vm"

readonly SECURITY=/sys/kernel/security
mountpoint -q $SECURITY || mount -t securityfs none $SECURITY || true
[[ -e $SECURITY/lockdown ]] || skip_all "the kernel has no lockdown"

echo confidentiality >$SECURITY/lockdown
check "it refuses under lockdown" refused 'locked down'
