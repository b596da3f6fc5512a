/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every counter, with the name that ethtool -S shows for it. The names are ABI. To
 * expand the table, define the macro for the kind of row that you want and include this
 * file.
 */
#ifndef TX_COUNTER
#define TX_COUNTER(...)
#endif
#ifndef RX_COUNTER
#define RX_COUNTER(...)
#endif
#ifndef EVENT
#define EVENT(...)
#endif

/*
 * These are kept for each transmit queue. A packet is what the stack sent. A frame is
 * what the wire carried, so one GSO packet counts as many frames.
 */
TX_COUNTER(WIRENIC_TX_PACKETS, "tx_packets")
TX_COUNTER(WIRENIC_TX_FRAMES, "tx_frames")
TX_COUNTER(WIRENIC_TX_BYTES, "tx_bytes")
TX_COUNTER(WIRENIC_TX_TSO_PACKETS, "tx_tso_packets")
TX_COUNTER(WIRENIC_TX_USO_PACKETS, "tx_uso_packets")
TX_COUNTER(WIRENIC_TX_SCTP_GSO_PACKETS, "tx_sctp_gso_packets")
TX_COUNTER(WIRENIC_TX_UFO_PACKETS, "tx_ufo_packets")
TX_COUNTER(WIRENIC_TX_TUNNEL_GSO_PACKETS, "tx_tunnel_gso_packets")
TX_COUNTER(WIRENIC_TX_PARTIAL_GSO_PACKETS, "tx_partial_gso_packets")
TX_COUNTER(WIRENIC_TX_GSO_FRAMES, "tx_gso_frames")
TX_COUNTER(WIRENIC_TX_GSO_BYTES, "tx_gso_bytes")
TX_COUNTER(WIRENIC_TX_FRAGMENTED_PACKETS, "tx_fragmented_packets")
TX_COUNTER(WIRENIC_TX_FRAGMENT_FRAMES, "tx_fragment_frames")
TX_COUNTER(WIRENIC_TX_CSUM_FRAMES, "tx_csum_frames")
TX_COUNTER(WIRENIC_TX_CSUM_DEFERRED_FRAMES, "tx_csum_deferred_frames")
TX_COUNTER(WIRENIC_TX_CRC32C_FRAMES, "tx_crc32c_frames")
TX_COUNTER(WIRENIC_TX_FCOE_CRC_FRAMES, "tx_fcoe_crc_frames")
TX_COUNTER(WIRENIC_TX_VLAN_INSERTED_FRAMES, "tx_vlan_inserted_frames")
TX_COUNTER(WIRENIC_TX_VECTOR_FRAMES, "tx_vector_frames")
TX_COUNTER(WIRENIC_TX_SG_PACKETS, "tx_sg_packets")
TX_COUNTER(WIRENIC_TX_FRAGLIST_PACKETS, "tx_fraglist_packets")
TX_COUNTER(WIRENIC_TX_DMA_PIECES, "tx_dma_pieces")
TX_COUNTER(WIRENIC_TX_QUEUE_STOPS, "tx_queue_stops")
TX_COUNTER(WIRENIC_TX_QUEUE_WAKES, "tx_queue_wakes")
TX_COUNTER(WIRENIC_TX_BACKLOG_PACKETS, "tx_backlog_packets")

/* These are kept for each receive queue. */
RX_COUNTER(WIRENIC_RX_FRAMES, "rx_frames")
RX_COUNTER(WIRENIC_RX_BYTES, "rx_bytes")
RX_COUNTER(WIRENIC_RX_POLLS, "rx_polls")
RX_COUNTER(WIRENIC_RX_SENDER_POLLS, "rx_sender_polls")
RX_COUNTER(WIRENIC_RX_PADDED_FRAMES, "rx_padded_frames")
RX_COUNTER(WIRENIC_RX_VLAN_STRIPPED_FRAMES, "rx_vlan_stripped_frames")
RX_COUNTER(WIRENIC_RX_CSUM_COMPLETE_FRAMES, "rx_csum_complete")
RX_COUNTER(WIRENIC_RX_CSUM_UNNECESSARY_FRAMES, "rx_csum_unnecessary")
RX_COUNTER(WIRENIC_RX_CSUM_NONE_FRAMES, "rx_csum_none")
RX_COUNTER(WIRENIC_RX_CSUM_BAD_FRAMES, "rx_csum_bad")
RX_COUNTER(WIRENIC_RX_COPYBREAK_FRAMES, "rx_copybreak_frames")
RX_COUNTER(WIRENIC_RX_SCATTERED_FRAMES, "rx_scattered_frames")
RX_COUNTER(WIRENIC_RX_GRO_HW_PACKETS, "rx_gro_hw_packets")
RX_COUNTER(WIRENIC_RX_GRO_HW_FRAMES, "rx_gro_hw_frames")
RX_COUNTER(WIRENIC_RX_LRO_PACKETS, "rx_lro_packets")
RX_COUNTER(WIRENIC_RX_LRO_FRAMES, "rx_lro_frames")
RX_COUNTER(WIRENIC_RX_XDP_PASS, "rx_xdp_pass")
RX_COUNTER(WIRENIC_RX_XDP_DROP, "rx_xdp_drop")
RX_COUNTER(WIRENIC_RX_XDP_TX, "rx_xdp_tx")
RX_COUNTER(WIRENIC_RX_XDP_REDIRECT, "rx_xdp_redirect")
RX_COUNTER(WIRENIC_RX_XDP_ERRORS, "rx_xdp_errors")
RX_COUNTER(WIRENIC_RX_DMA_FRAMES, "rx_dma_frames")
RX_COUNTER(WIRENIC_RX_XSK_FRAMES, "rx_xsk_frames")
RX_COUNTER(WIRENIC_RX_ALLOC_FAILURES, "rx_alloc_failures")

/*
 * Events are counted atomically, once for each end. The last column is the drop reason,
 * without SKB_DROP_REASON_, that the kernel is given if an skb is freed.
 */

/* Packets that were dropped before all of their frames had reached the wire */
EVENT(WIRENIC_TX_DROP_NO_CARRIER, "tx_drop_no_carrier", DEV_READY)
EVENT(WIRENIC_TX_DROP_MALFORMED, "tx_drop_malformed", HDR_TRUNC)
EVENT(WIRENIC_TX_DROP_CSUM_OFFSET, "tx_drop_csum_offset", SKB_CSUM)
EVENT(WIRENIC_TX_DROP_GSO_TYPE, "tx_drop_gso_type", SKB_GSO_SEG)
EVENT(WIRENIC_TX_DROP_INNER_OFFSET, "tx_drop_inner_offset", SKB_GSO_SEG)
EVENT(WIRENIC_TX_DROP_BAD_MSS, "tx_drop_bad_mss", SKB_GSO_SEG)
EVENT(WIRENIC_TX_DROP_TOO_MANY_FRAMES, "tx_drop_too_many_frames", SKB_GSO_SEG)
EVENT(WIRENIC_TX_DROP_UNSUPPORTED, "tx_drop_unsupported", UNHANDLED_PROTO)
EVENT(WIRENIC_TX_DROP_TOO_BIG, "tx_drop_too_big", PKT_TOO_BIG)
EVENT(WIRENIC_TX_DROP_RING_FULL, "tx_drop_ring_full", FULL_RING)
EVENT(WIRENIC_TX_DROP_NO_MEMORY, "tx_drop_no_memory", NOMEM)
EVENT(WIRENIC_TX_DROP_DMA, "tx_drop_dma", NOMEM)
EVENT(WIRENIC_TX_DROP_FLUSHED, "tx_drop_flushed", DEV_READY)
/* Frames that an uplink's lower device refused */
EVENT(WIRENIC_TX_DROP_LOWER, "tx_drop_lower", NOT_SPECIFIED)

/* Frames that crossed the wire but were dropped before rx_frames counted them */
EVENT(WIRENIC_RX_DROP_OVERSIZE, "rx_drop_oversize", NOT_SPECIFIED)
EVENT(WIRENIC_RX_DROP_VLAN_FILTER, "rx_drop_vlan_filter", OTHERHOST)
EVENT(WIRENIC_RX_DROP_RULE, "rx_drop_rule", NOT_SPECIFIED)
EVENT(WIRENIC_RX_DROP_ADDRESS_FILTER, "rx_drop_address_filter", OTHERHOST)
EVENT(WIRENIC_RX_DROP_FILL_RING, "rx_drop_fill_ring", NOT_SPECIFIED)
/* Packets that an uplink's lower device received and the uplink had to drop */
EVENT(WIRENIC_RX_DROP_LOWER, "rx_drop_lower", FULL_RING)
/* Frames that were dropped after rx_frames had counted them */
EVENT(WIRENIC_RX_DROP_NO_MEMORY, "rx_drop_no_memory", NOT_SPECIFIED)
EVENT(WIRENIC_RX_DROP_FLUSHED, "rx_drop_flushed", NOT_SPECIFIED)

/* Packets that ndo_features_check handed back for the stack to segment or checksum */
EVENT(WIRENIC_TX_FALLBACK_HEADERS, "tx_fallback_headers", NOT_SPECIFIED)
EVENT(WIRENIC_TX_FALLBACK_MIN_MSS, "tx_fallback_min_mss", NOT_SPECIFIED)
EVENT(WIRENIC_TX_FALLBACK_MAX_SIZE, "tx_fallback_max_size", NOT_SPECIFIED)
EVENT(WIRENIC_TX_FALLBACK_MAX_FRAGS, "tx_fallback_max_frags", NOT_SPECIFIED)
EVENT(WIRENIC_TX_FALLBACK_WIRE_MTU, "tx_fallback_wire_mtu", NOT_SPECIFIED)
EVENT(WIRENIC_TX_FALLBACK_CSUM, "tx_fallback_csum", NOT_SPECIFIED)
EVENT(WIRENIC_TX_FALLBACK_GSO_TYPE, "tx_fallback_gso_type", NOT_SPECIFIED)

/* Findings of the audit. They must stay in the order of enum wirenic_violation. */
EVENT(WIRENIC_AUDIT_CSUM_OFFSET, "audit_csum_offset", NOT_SPECIFIED)
EVENT(WIRENIC_AUDIT_CSUM_SEED, "audit_csum_seed", NOT_SPECIFIED)
EVENT(WIRENIC_AUDIT_GSO_TYPE, "audit_gso_type", NOT_SPECIFIED)
EVENT(WIRENIC_AUDIT_OVER_MTU, "audit_over_mtu", NOT_SPECIFIED)
EVENT(WIRENIC_AUDIT_INNER_OFFSET, "audit_inner_offset", NOT_SPECIFIED)
EVENT(WIRENIC_AUDIT_BAD_FRAME, "audit_bad_frame", NOT_SPECIFIED)

EVENT(WIRENIC_RESETS, "resets", NOT_SPECIFIED)
EVENT(WIRENIC_TX_XOFF_FRAMES, "tx_xoff_frames", NOT_SPECIFIED)
EVENT(WIRENIC_TX_XON_FRAMES, "tx_xon_frames", NOT_SPECIFIED)
EVENT(WIRENIC_TX_SHREDDED, "tx_shredded", NOT_SPECIFIED)
EVENT(WIRENIC_TX_COLLAPSED, "tx_collapsed", NOT_SPECIFIED)
EVENT(WIRENIC_TX_ALLOC_FAILURES, "tx_alloc_failures", NOT_SPECIFIED)
EVENT(WIRENIC_TX_XDP_FRAMES, "tx_xdp_frames", NOT_SPECIFIED)
EVENT(WIRENIC_TX_XSK_PACKETS, "tx_xsk_packets", NOT_SPECIFIED)
EVENT(WIRENIC_RX_CORRUPTED_FRAMES, "rx_corrupted_frames", NOT_SPECIFIED)
EVENT(WIRENIC_RX_FAULT_FRAMES, "rx_fault_frames", NOT_SPECIFIED)
EVENT(WIRENIC_TX_FAULT_FRAMES, "tx_fault_frames", NOT_SPECIFIED)
EVENT(WIRENIC_RX_LOWER_BYPASSED, "rx_lower_bypassed", NOT_SPECIFIED)
EVENT(WIRENIC_RX_LOWER_XDP_CONSUMED, "rx_lower_xdp_consumed", NOT_SPECIFIED)
EVENT(WIRENIC_TX_TOO_BIG_REPLIES, "tx_too_big_replies", NOT_SPECIFIED)
EVENT(WIRENIC_TX_HW_TIMESTAMPS, "tx_hw_timestamps", NOT_SPECIFIED)
EVENT(WIRENIC_TX_HW_TIMESTAMPS_LOST, "tx_hw_timestamps_lost", NOT_SPECIFIED)

#undef TX_COUNTER
#undef RX_COUNTER
#undef EVENT
