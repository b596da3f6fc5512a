/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The rows of the table of settings that imitate the quirks of particular drivers: what
 * they refuse, what resets them, and how they run XDP. Only settings.h includes this
 * file, and it explains the columns.
 */

/* Frames and skbs */
CHOICE_OF(rx_csum_sctp, IFLA_WIRENIC_RX_CSUM_SCTP, "rx-csum-sctp",
	  WIRENIC_RX_CSUM_SCTP_OFF, "auto, on or off",
	  NO_SLOW_PATH,
	  QUIRK, "Whether SCTP is verified, in spite of what rx-csum-plain says.")
ON_OR_OFF(rx_csum_icmp, IFLA_WIRENIC_RX_CSUM_ICMP, "rx-csum-icmp",
	  NO_SLOW_PATH,
	  QUIRK, "Verify ICMP and ICMPv6 too.")
SUBSET_OF(rx_complete_except, IFLA_WIRENIC_RX_COMPLETE_EXCEPT, "rx-complete-except",
	  WIRENIC_EXCEPT_XDP, 0, "short, non-ip and xdp",
	  RECEIVING(WIRENIC_NO_BATCH),
	  QUIRK, "Frames that get a verdict in place of CHECKSUM_COMPLETE.")
ZERO_OR_RANGE(rx_jumbo_mtu, IFLA_WIRENIC_RX_JUMBO_MTU, "rx-jumbo-mtu", "off",
	      68, WIRENIC_MAX_BYTES,
	      RECEIVING(WIRENIC_NO_BATCH),
	      QUIRK, "The MTU above which received frames are chains of pages.")
ZERO_OR_RANGE(rx_jumbo_head, IFLA_WIRENIC_RX_JUMBO_HEAD, "rx-jumbo-head", "the headers",
	      14, WIRENIC_MAX_BYTES,
	      NO_SLOW_PATH,
	      QUIRK, "Bytes in the linear part of such a chain.")
IN_RANGE(rx_jumbo_chunk, IFLA_WIRENIC_RX_JUMBO_CHUNK, "rx-jumbo-chunk", 256, 4096, 4096,
	 NO_SLOW_PATH,
	 QUIRK, "Bytes in each of its frags.")
ON_OR_OFF(rx_any_group, IFLA_WIRENIC_RX_ANY_GROUP, "rx-any-group",
	  NO_SLOW_PATH,
	  QUIRK, "Let rx-filter admit every multicast group once one is joined.")
ON_OR_OFF(tx_frags_per_segment, IFLA_WIRENIC_TX_FRAGS_PER_SEGMENT, "tx-frags-per-segment",
	  NO_SLOW_PATH,
	  QUIRK, "Hold each segment of a GSO packet to tx-max-frags, and not the whole.")
ON_OR_OFF(tx_drop_small_mss, IFLA_WIRENIC_TX_DROP_SMALL_MSS, "tx-drop-small-mss",
	  NO_SLOW_PATH,
	  QUIRK, "Drop a packet whose MSS is below tx-min-mss, and do not hand it back.")
ZERO_OR_UP_TO(tso_max_segs, IFLA_WIRENIC_TSO_MAX_SEGS, "tso-max-segs", "no limit", 65535,
	      NO_SLOW_PATH,
	      QUIRK, "The most segments that the NIC cuts from one packet.")
SUBSET_OF(tx_partial, IFLA_WIRENIC_TX_PARTIAL, "tx-partial",
	  WIRENIC_PARTIAL_UDP, WIRENIC_PARTIAL_GRE_CSUM | WIRENIC_PARTIAL_UDP_TUNNEL_CSUM,
	  "gre, gre-csum, ipxip4, ipxip6, udp-tunnel, udp-tunnel-csum and udp",
	  NO_SLOW_PATH,
	  QUIRK, "The kinds of segmentation that go through tx-gso-partial.")
CHOICE_OF(tx_mpls, IFLA_WIRENIC_TX_MPLS, "tx-mpls",
	  WIRENIC_TX_MPLS_TSO, "auto, off, checksum or tso",
	  NO_SLOW_PATH,
	  QUIRK, "What is offloaded behind MPLS labels.")

/* Refusals */
SUBSET_OF(lacks, IFLA_WIRENIC_LACKS, "lacks",
	  WIRENIC_LACKS_TX_SW_STAMPS, 0, WIRENIC_LACKS_WORDS,
	  NO_SLOW_PATH,
	  QUIRK, "Operations that the driver does not have.")
SUBSET_OF(refuses, IFLA_WIRENIC_REFUSES, "refuses",
	  WIRENIC_REFUSES_RINGS_WITH_XSK, 0, WIRENIC_REFUSES_WORDS,
	  NO_SLOW_PATH,
	  QUIRK, "Changes that the driver refuses in some states.")
SUBSET_OF(offload_ties, IFLA_WIRENIC_OFFLOAD_TIES, "offload-ties", WIRENIC_TIE_JUMBO, 0,
	  "vlan, gro and jumbo",
	  NO_SLOW_PATH,
	  QUIRK, "Offloads that depend on another, or on the MTU.")
IN_RANGE(min_mtu, IFLA_WIRENIC_MIN_MTU, "min-mtu", 46, 1500, 68,
	 NO_SLOW_PATH,
	 QUIRK, "The smallest MTU.")
IN_RANGE(max_mtu, IFLA_WIRENIC_MAX_MTU, "max-mtu", 68, WIRENIC_MAX_BYTES, WIRENIC_MAX_BYTES,
	 NO_SLOW_PATH,
	 QUIRK, "The largest MTU.")
ZERO_OR_UP_TO(max_queues, IFLA_WIRENIC_MAX_QUEUES, "max-queues", "all that the link has",
	      WIRENIC_MAX_QUEUES,
	      NO_SLOW_PATH,
	      QUIRK, "The most queues that can be in use.")
ON_OR_OFF(all_queues, IFLA_WIRENIC_ALL_QUEUES, "all-queues",
	  NO_SLOW_PATH,
	  QUIRK, "A link that is created with this starts with all of its queues in use.")
CHOICE_OF(channel_kind, IFLA_WIRENIC_CHANNEL_KIND, "channel-kind",
	  WIRENIC_CHANNELS_SEPARATE, "auto, combined or separate",
	  NO_SLOW_PATH,
	  QUIRK, "Whether ethtool -L takes combined channels, or rx and tx.")
ON_OR_OFF(other_channel, IFLA_WIRENIC_OTHER_CHANNEL, "other-channel",
	  NO_SLOW_PATH,
	  QUIRK, "Report one other channel, which cannot be changed.")
IN_RANGE(rx_ring_min, IFLA_WIRENIC_RX_RING_MIN, "rx-ring-min",
	 1, WIRENIC_MAX_RING_SIZE, WIRENIC_MIN_RING,
	 NO_SLOW_PATH,
	 QUIRK, "The smallest receive ring.")
IN_RANGE(rx_ring_default, IFLA_WIRENIC_RX_RING_DEFAULT, "rx-ring-default",
	 1, WIRENIC_MAX_RING_SIZE, 2048,
	 NO_SLOW_PATH,
	 QUIRK, "Its size, unless ethtool -G has chosen another.")
IN_RANGE(rx_ring_max, IFLA_WIRENIC_RX_RING_MAX, "rx-ring-max",
	 1, WIRENIC_MAX_RING_SIZE, WIRENIC_MAX_RING,
	 NO_SLOW_PATH,
	 QUIRK, "The largest receive ring.")
IN_RANGE(tx_ring_min, IFLA_WIRENIC_TX_RING_MIN, "tx-ring-min",
	 1, WIRENIC_MAX_RING_SIZE, WIRENIC_MIN_RING,
	 NO_SLOW_PATH,
	 QUIRK, "The smallest transmit ring.")
IN_RANGE(tx_ring_default, IFLA_WIRENIC_TX_RING_DEFAULT, "tx-ring-default",
	 1, WIRENIC_MAX_RING_SIZE, 256,
	 NO_SLOW_PATH,
	 QUIRK, "Its size, unless ethtool -G has chosen another.")
IN_RANGE(tx_ring_max, IFLA_WIRENIC_TX_RING_MAX, "tx-ring-max",
	 1, WIRENIC_MAX_RING_SIZE, WIRENIC_MAX_RING,
	 NO_SLOW_PATH,
	 QUIRK, "The largest transmit ring.")
ON_OR_OFF(ring_clamp, IFLA_WIRENIC_RING_CLAMP, "ring-clamp",
	  NO_SLOW_PATH,
	  QUIRK, "Raise a ring that is too small to the minimum, and do not refuse it.")
CHOICE_OF(ring_rounding, IFLA_WIRENIC_RING_ROUNDING, "ring-rounding", WIRENIC_RING_POW2_ENOMEM,
	  "off, up-8, up-32, up-pow2, down-pow2, pow2-einval or pow2-enomem",
	  NO_SLOW_PATH,
	  QUIRK, "How a ring's size is rounded, or the error unless it is a power of two.")
IN_RANGE(max_rules, IFLA_WIRENIC_MAX_RULES, "max-rules", 1, 16384, WIRENIC_DEFAULT_MAX_RULES,
	 NO_SLOW_PATH,
	 QUIRK, "The number of locations for ntuple rules.")
SUBSET_OF(rule_lacks, IFLA_WIRENIC_RULE_LACKS, "rule-lacks", WIRENIC_RULE_ANY_LOCATION, 0,
	  WIRENIC_RULE_LACKS_WORDS,
	  NO_SLOW_PATH,
	  QUIRK, "What an ntuple rule cannot have.")
CHOICE_OF(rule_errno, IFLA_WIRENIC_RULE_ERRNO, "rule-errno",
	  WIRENIC_RULE_EOPNOTSUPP, "einval or eopnotsupp",
	  NO_SLOW_PATH,
	  QUIRK, "The error for a flow type or a second mask that the NIC lacks.")
CHOICE_OF(rule_drop, IFLA_WIRENIC_RULE_DROP, "rule-drop",
	  WIRENIC_RULE_DROP_EOPNOTSUPP, "allowed, einval or eopnotsupp",
	  NO_SLOW_PATH,
	  QUIRK, "The answer to a rule that drops.")
CHOICE_OF(rule_location_errno, IFLA_WIRENIC_RULE_LOCATION_ERRNO, "rule-location-errno",
	  WIRENIC_RULE_LOCATION_ENOSPC, "einval or enospc",
	  NO_SLOW_PATH,
	  QUIRK, "The error for a location past the last.")
CHOICE_OF(rule_while_off, IFLA_WIRENIC_RULE_WHILE_OFF, "rule-while-off",
	  WIRENIC_RULE_OFF_ALLOWED, "eopnotsupp, eperm or allowed",
	  NO_SLOW_PATH,
	  QUIRK, "The answer to a rule while ntuple is off.")
IN_RANGE(max_rss_contexts, IFLA_WIRENIC_MAX_RSS_CONTEXTS, "max-rss-contexts",
	 0, WIRENIC_MAX_RSS_CONTEXTS, WIRENIC_MAX_RSS_CONTEXTS,
	 NO_SLOW_PATH,
	 QUIRK, "The most RSS contexts beside the main one.")
CHOICE_OF(rss_entries, IFLA_WIRENIC_RSS_ENTRIES, "rss-entries",
	  WIRENIC_RSS_ENTRIES_512, "auto, 64, 128, 256 or 512",
	  NO_SLOW_PATH,
	  QUIRK, "The length of the indirection table.")
IN_RANGE(rss_key_size, IFLA_WIRENIC_RSS_KEY_SIZE, "rss-key-size", 40, WIRENIC_MAX_RSS_KEY, 40,
	 NO_SLOW_PATH,
	 QUIRK, "The length of the RSS key.")
ON_OR_OFF(rss_udp_addresses, IFLA_WIRENIC_RSS_UDP_ADDRESSES, "rss-udp-addresses",
	  NO_SLOW_PATH,
	  QUIRK, "Hash UDP on its addresses alone, unless ethtool -N has chosen otherwise.")

#define STAMP_FILTERS									\
	"all, some, v1-l4-event, v1-l4-sync, v1-l4-delay-req, v2-l4-event, v2-l4-sync, "	\
	"v2-l4-delay-req, v2-l2-event, v2-l2-sync, v2-l2-delay-req, v2-event, v2-sync, "	\
	"v2-delay-req and ntp-all"

SUBSET_OF(stamp_filters, IFLA_WIRENIC_STAMP_FILTERS, "stamp-filters",
	  WIRENIC_STAMP_LAST, WIRENIC_STAMP_ALL, STAMP_FILTERS,
	  NO_SLOW_PATH,
	  QUIRK, "The filters for receive timestamps that ethtool -T shows.")
SUBSET_OF(stamp_grants, IFLA_WIRENIC_STAMP_GRANTS, "stamp-grants",
	  WIRENIC_STAMP_LAST, 0, STAMP_FILTERS,
	  NO_SLOW_PATH,
	  QUIRK, "The filters that requests are widened to, if they differ from those shown.")
SUBSET_OF(stamp_refuses, IFLA_WIRENIC_STAMP_REFUSES, "stamp-refuses",
	  WIRENIC_STAMP_LAST, 0, STAMP_FILTERS,
	  NO_SLOW_PATH,
	  QUIRK, "The filters that are refused although a wider one would do.")

#undef STAMP_FILTERS

/* Resets */
SUBSET_OF(reset_on, IFLA_WIRENIC_RESET_ON, "reset-on", WIRENIC_RESET_GRO_HW, 0,
	  WIRENIC_RESET_ON_WORDS,
	  NO_SLOW_PATH,
	  QUIRK, "The changes that reset the NIC.")
IN_RANGE(reset_msecs, IFLA_WIRENIC_RESET_MSECS, "reset-msecs", 0, 60000, 0,
	 NO_SLOW_PATH,
	 QUIRK, "How long both ends are then without a carrier.")

/* XDP */
SUBSET_OF(xdp_lacks, IFLA_WIRENIC_XDP_LACKS, "xdp-lacks", WIRENIC_XDP_LACKS_XSK_TIMESTAMP, 0,
	  WIRENIC_XDP_LACKS_WORDS,
	  RECEIVING(WIRENIC_NO_PLAIN_XDP),
	  QUIRK, "The parts of XDP that the driver does not have.")
ON_OR_OFF(xdp_target_needs_prog, IFLA_WIRENIC_XDP_TARGET_NEEDS_PROG, "xdp-target-needs-prog",
	  NO_SLOW_PATH,
	  QUIRK, "Take redirected frames only while a program is attached.")
CHOICE_OF(xdp_errno, IFLA_WIRENIC_XDP_ERRNO, "xdp-errno",
	  WIRENIC_XDP_EINVAL, "eopnotsupp or einval",
	  NO_SLOW_PATH,
	  QUIRK, "The error for a program that the MTU or merging rules out.")
CHOICE_OF(xdp_mtu_change, IFLA_WIRENIC_XDP_MTU_CHANGE, "xdp-mtu-change",
	  WIRENIC_XDP_MTU_UNCHECKED, "einval, eopnotsupp, capped or unchecked",
	  RECEIVING(WIRENIC_NO_WHOLE_COPY) | ONLY_ABOVE(WIRENIC_XDP_MTU_CAPPED),
	  QUIRK, "The answer to an MTU that is too large for the attached program.")
CHOICE_OF(xdp_merging, IFLA_WIRENIC_XDP_MERGING, "xdp-merging",
	  WIRENIC_XDP_MERGING_PAUSED, "allowed, refused, off or paused",
	  NO_SLOW_PATH,
	  QUIRK, "What becomes of LRO and rx-gro-hw beside a program.")
ON_OR_OFF(xdp_restores_merging, IFLA_WIRENIC_XDP_RESTORES_MERGING, "xdp-restores-merging",
	  NO_SLOW_PATH,
	  QUIRK, "Turn them on again as soon as the program is detached.")
ON_OR_OFF(xdp_hides, IFLA_WIRENIC_XDP_HIDES, "xdp-hides",
	  NO_SLOW_PATH,
	  QUIRK, "Advertise no XDP while merging or the queues would refuse a program.")
ON_OR_OFF(xdp_wire_csum, IFLA_WIRENIC_XDP_WIRE_CSUM, "xdp-wire-csum",
	  RECEIVING(WIRENIC_NO_PLAIN_XDP),
	  QUIRK, "Report the checksums of the frame on the wire, whatever XDP does to it.")
ZERO_OR_UP_TO(xdp_headroom, IFLA_WIRENIC_XDP_HEADROOM, "xdp-headroom", "256 or more", 256,
	      RECEIVING(WIRENIC_NO_PLAIN_XDP),
	      QUIRK, "Bytes of buffer in front of the frame that a program gets.")
ZERO_OR_RANGE(xdp_linear, IFLA_WIRENIC_XDP_LINEAR, "xdp-linear", "all that fit",
	      256, WIRENIC_MAX_XDP_MTU,
	      RECEIVING(WIRENIC_NO_PLAIN_XDP),
	      QUIRK, "The most bytes in the linear part, for a program with frags support.")
ON_OR_OFF(xdp_empty_linear, IFLA_WIRENIC_XDP_EMPTY_LINEAR, "xdp-empty-linear",
	  RECEIVING(WIRENIC_NO_PLAIN_XDP),
	  QUIRK, "Leave that part empty while the MTU is above xdp-max-mtu.")
IN_RANGE(xsk_max_segs, IFLA_WIRENIC_XSK_MAX_SEGS, "xsk-max-segs",
	 1, WIRENIC_XSK_MAX_DESCS, WIRENIC_XSK_MAX_DESCS,
	 NO_SLOW_PATH,
	 QUIRK, "The most descriptors in a zero-copy socket's packet.")
CHOICE_OF(xsk_without_prog, IFLA_WIRENIC_XSK_WITHOUT_PROG, "xsk-without-prog",
	  WIRENIC_XSK_ENETDOWN, "allowed, einval, enxio or enetdown",
	  NO_SLOW_PATH,
	  QUIRK, "The answer to a zero-copy socket that sends while no program is attached.")
