// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string_view>

constexpr std::string_view usage = R"(Usage: selftest-helper ACTION [KEY=VALUE...]
       selftest-helper in NS COMMAND...
       selftest-helper sysctl NS PATH=VALUE...

Does ACTION while observers look on, and prints one line of NAME=NUMBER.
NS is a named network namespace, and DEV is NS/DEVICE.

Transfers play both ends, and report "intact" if all of the seeded data arrived.
They take from=NS to=NS address=RECEIVER [port=N] [seed=N].
  tcp, sctp  [bytes=N] [size=WRITE] [mss=N] [sendfile=1 | zerocopy=1]
  udp        [count=N] [size=N] [grow=STEP] [segments=PER_SEND] [flows=N] [zerocopy=1]
             [df=1] [ip-options=1] [lossy=1]: sent, received, damaged, reordered, error
  ping       [count=N] [size=N]

Other actions
  run -- COMMAND...           status; COMMAND's output goes to standard error
  switch left=DEV right=DEV   copies frames both ways until it is killed

Observers
  wire=DEV [mtu=N] [pcap=FILE]  wire.*: the frames that a packet socket receives; FILE grows
  a=DEV b=DEV                   a.*, b.*: the growth of each counter of ethtool -S
  snmp=NS                       snmp.*: the growth of the stack's counters
)";
