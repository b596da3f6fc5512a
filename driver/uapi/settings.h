/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The table of an end's settings, one row for each. The driver generates its
 * struct, netlink policy, range checks and defaults from it. The wirenic command
 * generates its keys, JSON, help, completion and man page, in the order of the
 * rows. This file is not ABI; only wirenic.h is.
 *
 * To use the table, define this macro and include the file, which undefines it:
 *
 *	WIRENIC_SETTING(field, attribute, key, min, max, initial, zero, values,
 *			slow_paths, kind, in_profiles, help)
 *
 * @field is the member of struct wirenic_settings, and @key the name that users
 * type. @initial is the default. If 0 is valid although it is below @min, @zero
 * says what it means; otherwise @zero is NULL. @values describes the valid values
 * for messages. @kind is CHOICE, SET, SWITCH or NUMBER. @in_profiles is nonzero if
 * applying a profile changes the setting.
 *
 * @slow_paths names the fast paths that the setting rules out when its value is
 * not @initial. It is NO_SLOW_PATH, or bits of enum wirenic_slow_path inside
 * SENDING() and RECEIVING(). With ONLY_ABOVE(N), values up to N rule out none.
 * Only the driver defines these macros.
 */
#ifndef __KERNEL__
#define __stringify(expanded) #expanded
#endif

/* @words name the values from 0 to @last. */
#define CHOICE_OF(field, attribute, key, last, words, slow_paths, ...) \
	WIRENIC_SETTING(field, attribute, key, 0, last, 0, NULL, words, slow_paths, CHOICE, \
			__VA_ARGS__)
/* @words name the bits from the lowest to @last. */
#define SUBSET_OF(field, attribute, key, last, initial, words, slow_paths, ...) \
	WIRENIC_SETTING(field, attribute, key, 0, 2 * (last) - 1, initial, NULL, \
			"any of " words, slow_paths, SET, __VA_ARGS__)
#define ON_OR_OFF(field, attribute, key, slow_paths, ...) \
	WIRENIC_SETTING(field, attribute, key, 0, 1, 0, NULL, "off or on", slow_paths, SWITCH, \
			__VA_ARGS__)
#define IN_RANGE(field, attribute, key, min, max, initial, slow_paths, ...) \
	WIRENIC_SETTING(field, attribute, key, min, max, initial, NULL, \
			__stringify(min) " to " __stringify(max), slow_paths, NUMBER, __VA_ARGS__)
#define ZERO_OR_RANGE(field, attribute, key, zero, min, max, slow_paths, ...) \
	WIRENIC_SETTING(field, attribute, key, min, max, 0, zero, \
			"0, or " __stringify(min) " to " __stringify(max), slow_paths, NUMBER, \
			__VA_ARGS__)
#define ZERO_OR_UP_TO(field, attribute, key, zero, max, slow_paths, ...) \
	WIRENIC_SETTING(field, attribute, key, 1, max, 0, zero, "0 to " __stringify(max), \
			slow_paths, NUMBER, __VA_ARGS__)
/* The value is signed, so as a u32 its minimum is greater than its maximum. */
#define AROUND_ZERO(field, attribute, key, below, above, slow_paths, ...) \
	WIRENIC_SETTING(field, attribute, key, 0U - (below), above, 0, NULL, \
			"-" __stringify(below) " to " __stringify(above), slow_paths, NUMBER, \
			__VA_ARGS__)

#define ANY_U32		4294967295
/* A profile describes a NIC, so it leaves alone such things as random faults and the path's MTU. */
#define NOT_IN_PROFILES	0
#define IN_PROFILES	1
/* This is in profiles too. There are many such settings, so text shows only those that are set. */
#define QUIRK		2

CHOICE_OF(rx_csum, IFLA_WIRENIC_RX_CSUM, "rx-csum",
	  WIRENIC_RX_CSUM_NONE, "complete, unnecessary or none",
	  RECEIVING(WIRENIC_NO_BATCH),
	  IN_PROFILES, "What the receiver tells the stack about checksums.")
CHOICE_OF(rx_layout, IFLA_WIRENIC_RX_LAYOUT, "rx-layout",
	  WIRENIC_RX_LAYOUT_RANDOM, "linear, split, paged, fraglist, mbuf, streams or random",
	  RECEIVING(WIRENIC_NO_BATCH) | ONLY_ABOVE(WIRENIC_RX_LAYOUT_PAGED),
	  IN_PROFILES, "The shape of received buffers.")
ZERO_OR_RANGE(rx_head, IFLA_WIRENIC_RX_HEAD, "rx-head", "the layout's own", 14, WIRENIC_MAX_BYTES,
	      RECEIVING(WIRENIC_NO_BATCH),
	      IN_PROFILES, "Bytes in the linear part of a received frame.")
ZERO_OR_UP_TO(rx_chunk, IFLA_WIRENIC_RX_CHUNK, "rx-chunk", "the layout's own", WIRENIC_MAX_BYTES,
	      RECEIVING(WIRENIC_NO_BATCH),
	      IN_PROFILES, "Bytes in each piece after the linear part.")
IN_RANGE(rx_align, IFLA_WIRENIC_RX_ALIGN, "rx-align",
	 0, WIRENIC_MAX_RX_ALIGN, WIRENIC_DEFAULT_RX_ALIGN,
	 NO_SLOW_PATH,
	 IN_PROFILES, "The IP header's offset in its cache line.")
ZERO_OR_UP_TO(rx_copybreak, IFLA_WIRENIC_RX_COPYBREAK, "rx-copybreak", "off", WIRENIC_MAX_BYTES,
	      RECEIVING(WIRENIC_NO_BATCH),
	      IN_PROFILES, "The size up to which a frame is linear in any layout.")
ZERO_OR_UP_TO(rx_linear, IFLA_WIRENIC_RX_LINEAR, "rx-linear", "off", WIRENIC_MAX_BYTES,
	      RECEIVING(WIRENIC_NO_BATCH),
	      IN_PROFILES, "The size up to which a frame is linear in its buffer, uncopied.")
ZERO_OR_UP_TO(rx_copy_align, IFLA_WIRENIC_RX_COPY_ALIGN, "rx-copy-align", "that of rx-align", 64,
	      NO_SLOW_PATH,
	      IN_PROFILES, "The IP header's offset where the linear part is a copy.")
ON_OR_OFF(rx_csum_plain, IFLA_WIRENIC_RX_CSUM_PLAIN, "rx-csum-plain",
	  NO_SLOW_PATH,
	  IN_PROFILES, "Verify only TCP and UDP, and nothing inside a tunnel.")
ON_OR_OFF(rx_filter, IFLA_WIRENIC_RX_FILTER, "rx-filter",
	  NO_SLOW_PATH,
	  IN_PROFILES, "Drop frames for addresses that the end does not listen to.")
ZERO_OR_UP_TO(rx_gro_usecs, IFLA_WIRENIC_RX_GRO_USECS, "rx-gro-usecs", "until the queue is empty",
	      WIRENIC_MAX_GRO_USECS,
	      NO_SLOW_PATH,
	      IN_PROFILES, "How long rx-gro-hw and LRO keep a packet open for more frames.")
CHOICE_OF(pad, IFLA_WIRENIC_PAD, "pad", WIRENIC_PAD_OFF, "zero, garbage or off",
	  NO_SLOW_PATH,
	  IN_PROFILES, "How short frames grow to 60 bytes.")
ZERO_OR_RANGE(wire_mtu, IFLA_WIRENIC_WIRE_MTU, "wire-mtu", "the device MTU", 68, WIRENIC_MAX_BYTES,
	      NO_SLOW_PATH,
	      NOT_IN_PROFILES, "An MTU below the device's, for late fragmentation.")
ZERO_OR_UP_TO(tx_max_frags, IFLA_WIRENIC_TX_MAX_FRAGS, "tx-max-frags",
	      "no limit", WIRENIC_MAX_BYTES,
	      NO_SLOW_PATH,
	      IN_PROFILES, "The most pieces that the NIC takes after a packet's linear part.")
ZERO_OR_UP_TO(tx_min_mss, IFLA_WIRENIC_TX_MIN_MSS, "tx-min-mss", "no limit", WIRENIC_MAX_BYTES,
	      NO_SLOW_PATH,
	      IN_PROFILES, "The smallest MSS that the NIC segments to.")
IN_RANGE(tso_max_size, IFLA_WIRENIC_TSO_MAX_SIZE, "tso-max-size",
	 WIRENIC_MIN_TSO_SIZE, WIRENIC_MAX_TSO_SIZE, WIRENIC_MAX_TSO_SIZE,
	 NO_SLOW_PATH,
	 IN_PROFILES, "The longest packet that the NIC segments.")
ZERO_OR_UP_TO(tx_shred, IFLA_WIRENIC_TX_SHRED, "tx-shred", "off", WIRENIC_MAX_BYTES,
	      SENDING(WIRENIC_NO_WHOLE_COPY),
	      IN_PROFILES, "Cut outgoing packets into pieces of this many bytes.")
ON_OR_OFF(dma, IFLA_WIRENIC_DMA, "dma",
	  SENDING(WIRENIC_NO_WHOLE_COPY) | RECEIVING(WIRENIC_NO_WHOLE_COPY | WIRENIC_NO_MERGE_RUN),
	  IN_PROFILES, "Reach packets and receive buffers through the DMA API.")
ON_OR_OFF(ptp, IFLA_WIRENIC_PTP, "ptp",
	  NO_SLOW_PATH,
	  IN_PROFILES, "A PTP clock, and hardware timestamps from it.")
AROUND_ZERO(ptp_drift, IFLA_WIRENIC_PTP_DRIFT, "ptp-drift",
	    WIRENIC_MAX_PTP_DRIFT, WIRENIC_MAX_PTP_DRIFT,
	    NO_SLOW_PATH,
	    NOT_IN_PROFILES, "How fast the clock gains time, in parts per billion.")
ZERO_OR_RANGE(xdp_max_mtu, IFLA_WIRENIC_XDP_MAX_MTU, "xdp-max-mtu", "wirenic's own",
	      68, WIRENIC_MAX_XDP_MTU,
	      NO_SLOW_PATH,
	      IN_PROFILES, "The largest MTU for an XDP program without frags support.")
ON_OR_OFF(xdp_single_buffer, IFLA_WIRENIC_XDP_SINGLE_BUFFER, "xdp-single-buffer",
	  NO_SLOW_PATH,
	  IN_PROFILES, "Hold XDP programs with frags support to that MTU too.")
ON_OR_OFF(xdp_half_queues, IFLA_WIRENIC_XDP_HALF_QUEUES, "xdp-half-queues",
	  NO_SLOW_PATH,
	  IN_PROFILES, "Refuse XDP unless half of the queues are free.")
CHOICE_OF(rx_fault, IFLA_WIRENIC_RX_FAULT, "rx-fault",
	  WIRENIC_RX_FAULT_UNSUMMED_PAD, "none, bad-as-good or unsummed-pad",
	  RECEIVING(WIRENIC_NO_BATCH),
	  IN_PROFILES, "How the receiving hardware misreports checksums.")
CHOICE_OF(tx_fault, IFLA_WIRENIC_TX_FAULT, "tx-fault",
	  WIRENIC_TX_FAULT_TUNNEL_PORT, "none, tunnel-csum or tunnel-port",
	  SENDING(WIRENIC_SEES_FRAMES),
	  IN_PROFILES, "Where the sending hardware leaves a tunnel's inner checksum wrong.")
ON_OR_OFF(audit, IFLA_WIRENIC_AUDIT, "audit",
	  SENDING(WIRENIC_SEES_FRAMES),
	  NOT_IN_PROFILES, "Verify finished frames.")
ZERO_OR_UP_TO(corrupt, IFLA_WIRENIC_CORRUPT, "corrupt", "off", ANY_U32,
	      RECEIVING(WIRENIC_SEES_FRAMES | WIRENIC_NO_BATCH),
	      NOT_IN_PROFILES, "Flip a bit in one of this many received frames.")
ZERO_OR_UP_TO(alloc_fail, IFLA_WIRENIC_ALLOC_FAIL, "alloc-fail", "off", ANY_U32,
	      RECEIVING(WIRENIC_NO_FAST_PATH),
	      NOT_IN_PROFILES, "Fail one of this many allocations.")
IN_RANGE(seed, IFLA_WIRENIC_SEED, "seed", 0, ANY_U32, 0,
	 NO_SLOW_PATH,
	 NOT_IN_PROFILES, "Makes all that is random repeatable.")

#include "quirks.h"

#undef QUIRK
#undef NOT_IN_PROFILES
#undef IN_PROFILES
#undef ANY_U32
#undef AROUND_ZERO
#undef ZERO_OR_UP_TO
#undef ZERO_OR_RANGE
#undef IN_RANGE
#undef ON_OR_OFF
#undef SUBSET_OF
#undef CHOICE_OF
#undef WIRENIC_SETTING
