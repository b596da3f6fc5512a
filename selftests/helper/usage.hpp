// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string_view>

constexpr std::string_view usage = R"(Usage: selftest-helper ACTION [KEY=VALUE...]
       selftest-helper batch
       selftest-helper control dev=DEV list=FILE|- [pins=DIR] [patience=SECONDS]
       selftest-helper in NS COMMAND...
       selftest-helper sysctl NS PATH=VALUE...

Does ACTION while observers look on, and prints one line of NAME=NUMBER.
A batch does so for each line of its input; there a failed system call is reported as "failed".
NS is a named network namespace, and DEV is NS/DEVICE.

Transfers play both ends, and report "intact" if all of the seeded data arrived.
They take from=NS to=NS address=RECEIVER [port=N] [seed=N] [patience=SECONDS].
  tcp, sctp  [bytes=N] [size=WRITE] [mss=N] [sendfile=1 | zerocopy=1]
             [lockstep=1] lets TCP have each write acknowledged before the next
             [priority=N] [sign=md5|ao source=SENDER]
  udp        [count=N] [size=N] [grow=STEP] [segments=PER_SEND] [flows=N] [zerocopy=1] [df=1]
             [ip-options=1] [pieces=N] [mark=N] [timestamps=1] [lossy=1] [dontfrag=1]
             [join=DEV dev=DEV] the receiver's and the sender's, for a multicast address
             [last=SIZE] is that of the last segment of each send
             [beside=SIZE] follows each send with a datagram that is read at once
             [hold=1] prints "held" when all is sent, and reads it only after SIGUSR1
             also reports sent, received, damaged, reordered, error, timestamps and elapsed_us
  ping       [count=N] [size=N]; also reports rtt_us
  stamps     [size=N] [segments=PER_SEND]: two UDP sends that ask for timestamps. Reports
             tx_hardware, tx_software, rx_hardware, lag (rx less tx) and gain_ppb (of rx on tx)

Crowds send from senders=N threads, which are dealt out to the CPUs and to from=NS,NS...
They take to=NS address=RECEIVER, and report delivered, lost, damaged and reordered.
  udp-crowd  [count=PER_SENDER] [size=N] [segments=PER_SEND] [nonblocking=1]
             counts datagrams; those that a full socket "refused" are among the lost
  tcp-crowd  [flows=N] [bytes=PER_FLOW]; counts bytes, and segments reordered and retransmitted

inject builds UDP packets, or with tcp=1 bare TCP segments, and sends them through a device.
  dev=DEV [via=packet|tap|xsk] mac=DESTINATION [vlan=TCI [tpid=N]] source=IP address=IP
  [source-port=N] [port=N] [size=N] [count=N] [fixed-id=1] [cwr=1] [ip-options=1]
  [type=N]     sends the payload alone, with that EtherType
  [begin=HEX]  the first bytes of the payload
  [damage=N]   inverts the Nth byte from the packet's end, after the checksums were made
  [trailer=N]  adds that many zeros after the packet
  [partial=1]  leaves the checksum to the device
  [mss=N]      asks for TSO or UFO
  [to=NS]      receives the UDP there, and reports "intact"

An AF_XDP socket takes [xsk-zerocopy=1] [unaligned=1] [fill=BUFFERS] [descriptors=PER_FRAME].
  [bad-fill=N] puts the first N outside its memory; [endless-fill=1] claims four billion
  [strict=1] fails if the driver refuses to be woken, and does not try again
  [metadata=1] asks for timestamps, and with partial=1 for the checksum; reports stamp_seconds

assortment sends frames of many kinds and sizes, and lists in FILE the skbs that they become.
  dev=DEV to=DEV pins=DIR list=FILE [step=BYTES] [least=LEN]; reports cases
  [flush=1]    for a sender that transmits in the background

fcoe sends Fibre Channel frames whose CRC is zero, or with partial=1 is left to the device.
  dev=DEV [vlan=ID] [count=N] [size=N] [grow=STEP]

control makes one request of DEV for each line of FILE. It skips "#..." and repeats "[...". It prints
    REQUEST => ERRNO [ANSWER] | changes=N carrier=WHEN | ITEM=VALUE... [# (TIME) EXTACK]
  N counts the carrier's changes. WHEN is "on" if it was there when the call returned, "late" if it
  came afterwards, "lost" if it never did, and "off" if the link is down or the line says "nowait".
  A line that says "eventually" has "on" for "late", where a worker races with the return.
  The items are those of the state that changed, with "-" for one that has gone.
  state                    prints only the items, and all of them
  await                    only waits for the carrier
  up, down, mtu N, address MAC, restart, self-test, rx-copybreak N
  feature NAME on|off...   by the kernel's names; answers "done" or "ignored"
  rings [rx|rx-mini|rx-jumbo|tx N]... [data-split on|off|auto]
  channels [rx|tx|other|combined N]...
  ioctl-rings, ioctl-channels   take the same numbers, or none; answer with each count/limit
  coalesce [rx-usecs|rx-frames|tx-usecs|tx-frames N]... [adaptive-rx on|off]
  pause [autoneg|rx|tx on|off]...
  speed N [duplex half|full] [autoneg on|off]
  timestamps [TX_TYPE FILTER]   sets or reads them, by the names of "ethtool -T"
  rss [context N|new] [equal QUEUES | default | delete] [key BYTES] [hfunc NAME] [symmetric]
  rss-dump                 answers with the number of RSS contexts in the whole namespace
  rx-flow-hash FLOW LETTERS
  rule FLOW [FIELD VALUE[/MASK]]... [queue N | drop] [context N] [loc N|any], rule-delete N
                           by the names of "ethtool -N", but a mask has the bits that must match
  xdp native|generic|any PINNED_PROGRAM|off [replace]
  xdp-notices              answers with the number of netdev's notifications since the last such line
  xsk zero-copy|copy|any [multi-buffer] [queue N] [keep]   binds, and closes unless it is to keep
  xsk-wakeup, xsk-close    for the last socket that was kept

Other actions
  run -- COMMAND...                      reports status; the output goes to standard error
  sieve                                  leaves free memory in single pages, prints "held", and
                                         keeps it so until SIGUSR1
  switch left=DEV right=DEV              copies frames both ways until it is killed
  load object=FILE pins=DIR              pins BPF maps and programs, and attaches the tracing ones
       [bound=DEV]                       the first program is for that device alone
  bad-descriptors count=ROUNDS seed=N    as inject via=xsk, but the rings lie. With mapped=1 the
                                         socket also receives
  set dev=DEV attributes=TYPE:VALUE,...  sets u32 attributes of wirenic, or with generic=1 of any
                                         link; reports error and explained
  gtp dev=DEV peer=IP mobile=IP          gives a GTP device a context, whose TEID is 1 both ways
  pppoe dev=DEV mac=PEER                 keeps session 1 open, as ppp0, until it is killed
  data-split dev=DEV                     turns tcp-data-split on; reports error
  rss-context dev=DEV                    makes one, naming no transform; reports its input_xfrm
  queue-stats dev=DEV                    reports {rx,tx}N.{packets,bytes}

Observers. NAME_min and NAME_max stand for a quantity that each frame or skb has.
  wire=DEV [mtu=N] [pcap=FILE]     wire.*: the frames that a packet socket receives; FILE grows
    [await=N]                      first waits for that many
    [stamped=1]                    also counts those that have a hardware timestamp
  a=DEV b=DEV                      a.*, b.*: the growth of each counter of ethtool -S
  snmp=NS                          snmp.*: the growth of the stack's counters
  near=NS far=NS                   near.*, far.*: those errors, drops and retransmissions of the
                                   stack and of any device that grew
  stack=DEV pins=DIR [least=LEN]   stack.*: the skbs that DEV hands to the stack
  qdisc=DEV pins=DIR [least=LEN]   qdisc.*: or those that the stack queues for DEV
  xsk=DEV pins=DIR                 xsk.*: the frames that an AF_XDP socket receives
  hints=1 pins=DIR                 hints.*: what XDP was told of the last frame
  xdp=ACTION pins=DIR              xdp.*: the buffer that the program "scripted" got. ACTION is pass,
                                   tx, redirect (to its own device), cpumap, or reach, which drops
    [flip=N]                       first inverts the Nth byte from the end
    [extend=N | trim=N]            first moves the end
)";
