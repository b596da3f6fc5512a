/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The attributes that imitate the quirks of particular drivers, and their values. Include
 * wirenic.h, and not this file. Where an enum's values are single bits, the attribute holds any
 * set of them.
 */
#ifndef _UAPI_WIRENIC_QUIRKS_H
#define _UAPI_WIRENIC_QUIRKS_H

/*
 * The attributes in IFLA_WIRENIC_QUIRKS, each a u32. They are nested because rtnetlink allows a
 * kind of link only 50, and their numbers follow those. quirks.h has their ranges and defaults.
 */
#define WIRENIC_FIRST_QUIRK	64

enum {
	IFLA_WIRENIC_RX_CSUM_SCTP = WIRENIC_FIRST_QUIRK, /* enum wirenic_rx_csum_sctp */
	IFLA_WIRENIC_RX_CSUM_ICMP,		/* 0 or 1 */
	IFLA_WIRENIC_RX_COMPLETE_EXCEPT,	/* bits of enum wirenic_rx_complete_except */
	IFLA_WIRENIC_RX_JUMBO_MTU,
	IFLA_WIRENIC_RX_JUMBO_HEAD,
	IFLA_WIRENIC_RX_JUMBO_CHUNK,
	IFLA_WIRENIC_RX_ANY_GROUP,		/* 0 or 1 */
	IFLA_WIRENIC_TX_FRAGS_PER_SEGMENT,	/* 0 or 1 */
	IFLA_WIRENIC_TX_DROP_SMALL_MSS,		/* 0 or 1 */
	IFLA_WIRENIC_TSO_MAX_SEGS,
	IFLA_WIRENIC_TX_PARTIAL,		/* bits of enum wirenic_tx_partial */
	IFLA_WIRENIC_TX_MPLS,			/* enum wirenic_tx_mpls */
	IFLA_WIRENIC_LACKS,			/* bits of enum wirenic_lacks */
	IFLA_WIRENIC_REFUSES,			/* bits of enum wirenic_refuses */
	IFLA_WIRENIC_OFFLOAD_TIES,		/* bits of enum wirenic_offload_ties */
	IFLA_WIRENIC_MIN_MTU,
	IFLA_WIRENIC_MAX_MTU,
	IFLA_WIRENIC_MAX_QUEUES,
	IFLA_WIRENIC_ALL_QUEUES,		/* 0 or 1 */
	IFLA_WIRENIC_CHANNEL_KIND,		/* enum wirenic_channel_kind */
	IFLA_WIRENIC_OTHER_CHANNEL,		/* 0 or 1 */
	IFLA_WIRENIC_RX_RING_MIN,
	IFLA_WIRENIC_RX_RING_DEFAULT,
	IFLA_WIRENIC_RX_RING_MAX,
	IFLA_WIRENIC_TX_RING_MIN,
	IFLA_WIRENIC_TX_RING_DEFAULT,
	IFLA_WIRENIC_TX_RING_MAX,
	IFLA_WIRENIC_RING_CLAMP,		/* 0 or 1 */
	IFLA_WIRENIC_RING_ROUNDING,		/* enum wirenic_ring_rounding */
	IFLA_WIRENIC_MAX_RULES,
	IFLA_WIRENIC_RULE_LACKS,		/* bits of enum wirenic_rule_lacks */
	IFLA_WIRENIC_RULE_ERRNO,		/* enum wirenic_rule_errno */
	IFLA_WIRENIC_RULE_DROP,			/* enum wirenic_rule_drop */
	IFLA_WIRENIC_RULE_LOCATION_ERRNO,	/* enum wirenic_rule_location_errno */
	IFLA_WIRENIC_RULE_WHILE_OFF,		/* enum wirenic_rule_while_off */
	IFLA_WIRENIC_MAX_RSS_CONTEXTS,
	IFLA_WIRENIC_RSS_ENTRIES,		/* enum wirenic_rss_entries */
	IFLA_WIRENIC_RSS_KEY_SIZE,
	IFLA_WIRENIC_RSS_UDP_ADDRESSES,		/* 0 or 1 */
	IFLA_WIRENIC_STAMP_FILTERS,		/* a set of timestamp filters */
	IFLA_WIRENIC_STAMP_GRANTS,		/* a set of timestamp filters */
	IFLA_WIRENIC_STAMP_REFUSES,		/* a set of timestamp filters */
	IFLA_WIRENIC_RESET_ON,			/* bits of enum wirenic_reset_on */
	IFLA_WIRENIC_RESET_MSECS,
	IFLA_WIRENIC_XDP_LACKS,			/* bits of enum wirenic_xdp_lacks */
	IFLA_WIRENIC_XDP_TARGET_NEEDS_PROG,	/* 0 or 1 */
	IFLA_WIRENIC_XDP_ERRNO,			/* enum wirenic_xdp_errno */
	IFLA_WIRENIC_XDP_MTU_CHANGE,		/* enum wirenic_xdp_mtu_change */
	IFLA_WIRENIC_XDP_MERGING,		/* enum wirenic_xdp_merging */
	IFLA_WIRENIC_XDP_RESTORES_MERGING,	/* 0 or 1 */
	IFLA_WIRENIC_XDP_HIDES,			/* 0 or 1 */
	IFLA_WIRENIC_XDP_WIRE_CSUM,		/* 0 or 1 */
	IFLA_WIRENIC_XDP_HEADROOM,
	IFLA_WIRENIC_XDP_LINEAR,
	IFLA_WIRENIC_XDP_EMPTY_LINEAR,		/* 0 or 1 */
	IFLA_WIRENIC_XSK_MAX_SEGS,
	IFLA_WIRENIC_XSK_WITHOUT_PROG,		/* enum wirenic_xsk_without_prog */
	__IFLA_WIRENIC_QUIRK_MAX
};

#define IFLA_WIRENIC_QUIRK_MAX	(__IFLA_WIRENIC_QUIRK_MAX - 1)

#define WIRENIC_MAX_QUEUES	128
#define WIRENIC_DEFAULT_MAX_RULES 256
#define WIRENIC_MAX_RSS_CONTEXTS 63	/* beside the main one */
#define WIRENIC_MAX_RSS_KEY	52
#define WIRENIC_XSK_MAX_DESCS	8	/* in one packet */
/* ethtool can show a ring of any size up to the last, but it acts as one between the first two. */
#define WIRENIC_MIN_RING	16
#define WIRENIC_MAX_RING	4096
#define WIRENIC_MAX_RING_SIZE	65535

enum wirenic_rx_csum_sctp {
	WIRENIC_RX_CSUM_SCTP_AUTO,	/* verified unless RX_CSUM_PLAIN is on */
	WIRENIC_RX_CSUM_SCTP_ON,
	WIRENIC_RX_CSUM_SCTP_OFF,
};

enum wirenic_rx_complete_except {
	WIRENIC_EXCEPT_SHORT			= 1 << 0, /* frames of up to 64 bytes */
	WIRENIC_EXCEPT_NON_IP			= 1 << 1,
	WIRENIC_EXCEPT_XDP			= 1 << 2, /* all, while a program is attached */
};

enum wirenic_tx_partial {
	WIRENIC_PARTIAL_GRE			= 1 << 0,
	WIRENIC_PARTIAL_GRE_CSUM		= 1 << 1,
	WIRENIC_PARTIAL_IPXIP4			= 1 << 2,
	WIRENIC_PARTIAL_IPXIP6			= 1 << 3,
	WIRENIC_PARTIAL_UDP_TUNNEL		= 1 << 4,
	WIRENIC_PARTIAL_UDP_TUNNEL_CSUM		= 1 << 5,
	WIRENIC_PARTIAL_UDP			= 1 << 6,
};

enum wirenic_tx_mpls {
	WIRENIC_TX_MPLS_AUTO,		/* nothing, but as veth what veth offloads */
	WIRENIC_TX_MPLS_OFF,
	WIRENIC_TX_MPLS_CHECKSUM,
	WIRENIC_TX_MPLS_TSO,
};

/* A request for one of these fails with EOPNOTSUPP, unless its comment says otherwise. */
enum wirenic_lacks {
	WIRENIC_LACKS_ADDRESS			= 1 << 0, /* changing the MAC address */
	WIRENIC_LACKS_CHANNELS			= 1 << 1,
	WIRENIC_LACKS_SET_CHANNELS		= 1 << 2,
	WIRENIC_LACKS_RINGS			= 1 << 3,
	WIRENIC_LACKS_SET_RINGS			= 1 << 4,
	WIRENIC_LACKS_DATA_SPLIT		= 1 << 5,
	WIRENIC_LACKS_COALESCE			= 1 << 6,
	WIRENIC_LACKS_SET_COALESCE		= 1 << 7,
	WIRENIC_LACKS_PAUSE			= 1 << 8,
	WIRENIC_LACKS_RESTART			= 1 << 9,
	WIRENIC_LACKS_SELF_TEST			= 1 << 10,
	WIRENIC_LACKS_SPEED			= 1 << 11, /* setting it */
	WIRENIC_LACKS_COPYBREAK			= 1 << 12,
	WIRENIC_LACKS_RULES			= 1 << 13,
	WIRENIC_LACKS_RSS			= 1 << 14,
	WIRENIC_LACKS_RSS_TABLE			= 1 << 15, /* its length is shown as 0 */
	WIRENIC_LACKS_RSS_KEY			= 1 << 16, /* likewise */
	WIRENIC_LACKS_RSS_SYMMETRY		= 1 << 17,
	WIRENIC_LACKS_HASH_FIELDS		= 1 << 18,
	WIRENIC_LACKS_SET_HASH_FIELDS		= 1 << 19,
	WIRENIC_LACKS_PROMISC			= 1 << 20, /* it succeeds, and has no effect */
	WIRENIC_LACKS_TX_HW_STAMPS		= 1 << 21, /* ERANGE */
	WIRENIC_LACKS_TX_SW_STAMPS		= 1 << 22, /* they never come */
};

#define WIRENIC_LACKS_WORDS									\
	"address, channels, set-channels, rings, set-rings, data-split, coalesce, "		\
	"set-coalesce, pause, restart, self-test, speed, copybreak, rules, rss, rss-table, "	\
	"rss-key, rss-symmetry, hash-fields, set-hash-fields, promisc, tx-hw-stamps and "	\
	"tx-sw-stamps"

enum wirenic_refuses {
	WIRENIC_REFUSES_ADDRESS_WHILE_UP	= 1 << 0, /* EBUSY */
	WIRENIC_REFUSES_COPYBREAK_WHILE_UP	= 1 << 1, /* EBUSY */
	WIRENIC_REFUSES_PAUSE_WHILE_DOWN	= 1 << 2, /* ENODEV */
	WIRENIC_REFUSES_RESTART_WHILE_DOWN	= 1 << 3, /* EAGAIN */
	WIRENIC_REFUSES_RSS_WHILE_DOWN		= 1 << 4, /* EOPNOTSUPP */
	WIRENIC_REFUSES_RULES_WHILE_DOWN	= 1 << 5, /* EAGAIN; new RSS contexts too */
	WIRENIC_REFUSES_CHANNELS_WITH_XDP	= 1 << 6, /* EINVAL */
	WIRENIC_REFUSES_CHANNELS_WITH_RULES	= 1 << 7, /* EOPNOTSUPP */
	WIRENIC_REFUSES_RINGS_WITH_XSK		= 1 << 8, /* EBUSY */
};

#define WIRENIC_REFUSES_WORDS									\
	"address-while-up, copybreak-while-up, pause-while-down, restart-while-down, "		\
	"rss-while-down, rules-while-down, channels-with-xdp, channels-with-rules and "		\
	"rings-with-xsk"

enum wirenic_offload_ties {
	WIRENIC_TIE_VLAN			= 1 << 0, /* inserting tags follows stripping */
	WIRENIC_TIE_GRO				= 1 << 1, /* rx-gro-hw needs GRO */
	WIRENIC_TIE_JUMBO			= 1 << 2, /* no TX checksums above MTU 1500 */
};

enum wirenic_channel_kind {
	WIRENIC_CHANNELS_AUTO,		/* combined, but as veth separate */
	WIRENIC_CHANNELS_COMBINED,
	WIRENIC_CHANNELS_SEPARATE,
};

enum wirenic_ring_rounding {
	WIRENIC_RING_EXACT,
	WIRENIC_RING_UP_8,
	WIRENIC_RING_UP_32,
	WIRENIC_RING_UP_POW2,
	WIRENIC_RING_DOWN_POW2,
	WIRENIC_RING_POW2_EINVAL,
	WIRENIC_RING_POW2_ENOMEM,
};

enum wirenic_rule_lacks {
	WIRENIC_RULE_ETHER			= 1 << 0,
	WIRENIC_RULE_IP4			= 1 << 1,
	WIRENIC_RULE_TCP4			= 1 << 2,
	WIRENIC_RULE_UDP4			= 1 << 3,
	WIRENIC_RULE_SCTP4			= 1 << 4,
	WIRENIC_RULE_IPSEC4			= 1 << 5,
	WIRENIC_RULE_IP6			= 1 << 6,
	WIRENIC_RULE_TCP6			= 1 << 7,
	WIRENIC_RULE_UDP6			= 1 << 8,
	WIRENIC_RULE_SCTP6			= 1 << 9,
	WIRENIC_RULE_IPSEC6			= 1 << 10,
	WIRENIC_RULE_TOS			= 1 << 11, /* or IPv6's traffic class */
	WIRENIC_RULE_PARTIAL_MASKS		= 1 << 12, /* of an IP address or a port */
	WIRENIC_RULE_MASKS_PER_RULE		= 1 << 13, /* a flow type's rules share a mask */
	WIRENIC_RULE_MASKS_PER_TYPE		= 1 << 14, /* so do those of different types */
	WIRENIC_RULE_LOCATION			= 1 << 15, /* the user cannot choose it */
	WIRENIC_RULE_ANY_LOCATION		= 1 << 16, /* the driver cannot choose it */
};

#define WIRENIC_RULE_LACKS_WORDS								\
	"ether, ip4, tcp4, udp4, sctp4, ipsec4, ip6, tcp6, udp6, sctp6, ipsec6, tos, "		\
	"partial-masks, masks-per-rule, masks-per-type, location and any-location"

enum wirenic_rule_errno {
	WIRENIC_RULE_EINVAL,
	WIRENIC_RULE_EOPNOTSUPP,
};

enum wirenic_rule_drop {
	WIRENIC_RULE_DROP_ALLOWED,
	WIRENIC_RULE_DROP_EINVAL,
	WIRENIC_RULE_DROP_EOPNOTSUPP,
};

enum wirenic_rule_location_errno {
	WIRENIC_RULE_LOCATION_EINVAL,
	WIRENIC_RULE_LOCATION_ENOSPC,
};

enum wirenic_rule_while_off {
	WIRENIC_RULE_OFF_EOPNOTSUPP,
	WIRENIC_RULE_OFF_EPERM,
	WIRENIC_RULE_OFF_ALLOWED,
};

enum wirenic_rss_entries {
	WIRENIC_RSS_ENTRIES_AUTO,	/* enough for the queues */
	WIRENIC_RSS_ENTRIES_64,
	WIRENIC_RSS_ENTRIES_128,
	WIRENIC_RSS_ENTRIES_256,
	WIRENIC_RSS_ENTRIES_512,
};

/* A set of timestamp filters has bit N - 1 for the value N of enum hwtstamp_rx_filters. */
#define WIRENIC_STAMP_ALL	_BITUL(0)
#define WIRENIC_STAMP_LAST	_BITUL(14)	/* HWTSTAMP_FILTER_NTP_ALL */

enum wirenic_reset_on {
	WIRENIC_RESET_UP			= 1 << 0, /* each time but the first */
	WIRENIC_RESET_MTU			= 1 << 1,
	WIRENIC_RESET_JUMBO			= 1 << 2, /* an MTU that rises past 1500 */
	WIRENIC_RESET_ADDRESS			= 1 << 3,
	WIRENIC_RESET_RINGS			= 1 << 4,
	WIRENIC_RESET_CHANNELS			= 1 << 5,
	WIRENIC_RESET_PAUSE			= 1 << 6,
	WIRENIC_RESET_SPEED			= 1 << 7,
	WIRENIC_RESET_RESTART			= 1 << 8, /* ethtool -r */
	WIRENIC_RESET_RSS			= 1 << 9, /* the table, key or hashed fields */
	WIRENIC_RESET_XDP			= 1 << 10, /* a first program, and detaching it */
	WIRENIC_RESET_XDP_REPLACE		= 1 << 11,
	WIRENIC_RESET_XSK			= 1 << 12, /* zero-copy, beside a program */
	WIRENIC_RESET_RXCSUM			= 1 << 13, /* the rest are features */
	WIRENIC_RESET_RXVLAN			= 1 << 14,
	WIRENIC_RESET_RXHASH			= 1 << 15,
	WIRENIC_RESET_NTUPLE			= 1 << 16,
	WIRENIC_RESET_LRO			= 1 << 17,
	WIRENIC_RESET_GRO_HW			= 1 << 18,
};

#define WIRENIC_RESET_ON_WORDS									\
	"up, mtu, jumbo, address, rings, channels, pause, speed, restart, rss, xdp, "		\
	"xdp-replace, xsk, rx-checksum, rxvlan, rxhash, ntuple, lro and rx-gro-hw"

enum wirenic_xdp_lacks {
	WIRENIC_XDP_LACKS_NATIVE		= 1 << 0, /* and so all of the others */
	WIRENIC_XDP_LACKS_ZERO_COPY		= 1 << 1,
	WIRENIC_XDP_LACKS_REDIRECT_FRAGS	= 1 << 2, /* as a redirect's target */
	WIRENIC_XDP_LACKS_META			= 1 << 3, /* bpf_xdp_adjust_meta() */
	WIRENIC_XDP_LACKS_HASH_HINT		= 1 << 4,
	WIRENIC_XDP_LACKS_TIMESTAMP_HINT	= 1 << 5,
	WIRENIC_XDP_LACKS_VLAN_HINT		= 1 << 6,
	WIRENIC_XDP_LACKS_XSK_CHECKSUM		= 1 << 7, /* in a socket's TX metadata */
	WIRENIC_XDP_LACKS_XSK_TIMESTAMP		= 1 << 8,
};

#define WIRENIC_XDP_LACKS_WORDS									\
	"native, zero-copy, redirect-frags, meta, hash-hint, timestamp-hint, vlan-hint, "	\
	"xsk-checksum and xsk-timestamp"

enum wirenic_xdp_errno {
	WIRENIC_XDP_EOPNOTSUPP,
	WIRENIC_XDP_EINVAL,
};

enum wirenic_xdp_mtu_change {
	WIRENIC_XDP_MTU_EINVAL,
	WIRENIC_XDP_MTU_EOPNOTSUPP,
	WIRENIC_XDP_MTU_CAPPED,		/* the program lowers the link's largest MTU */
	WIRENIC_XDP_MTU_UNCHECKED,	/* frames that are too long for it are dropped */
};

/* Unless merging is allowed, nothing is merged beside a program. */
enum wirenic_xdp_merging {
	WIRENIC_XDP_MERGING_ALLOWED,
	WIRENIC_XDP_MERGING_REFUSED,	/* a program is refused while either feature is on */
	WIRENIC_XDP_MERGING_OFF,	/* a program turns both off */
	WIRENIC_XDP_MERGING_PAUSED,	/* they still show as on */
};

enum wirenic_xsk_without_prog {
	WIRENIC_XSK_ALLOWED,
	WIRENIC_XSK_EINVAL,
	WIRENIC_XSK_ENXIO,
	WIRENIC_XSK_ENETDOWN,
};

#endif /* _UAPI_WIRENIC_QUIRKS_H */
