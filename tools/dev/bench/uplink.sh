#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An uplink beside what the kernel has for the same job, on counted time.
# shellcheck source=tools/dev/bench/lib.sh
. "${0%/*}/lib.sh"

nic ours
stack ours-a a0 wirenic
connect ours w0
nic kernel
connect kernel

row Uplink 'TCP, sent with checksum offload' "the kernel's GSO" Mbit/s 1.15
compare tcp ours kernel

offload ours-a a0 tx off
offload kernel-a a0 tx off
row Uplink 'TCP, sent without it' "the kernel's GSO" Mbit/s 1.35
compare tcp ours kernel

remove ours kernel
nic ours
stack ours-b b0 wirenic
connect ours a0 w0
nic macvlan
stack macvlan-b b0 macvlan
connect macvlan a0 w0

row Uplink 'TCP, received' macvlan Mbit/s
compare tcp ours macvlan
