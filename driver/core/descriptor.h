/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The transmit descriptor. It stands for one packet, from when the packet is posted to
 * a ring until its last frame has left the wire, and holds what the sender has learnt
 * from the packet's headers.
 */
#ifndef WIRENIC_DESCRIPTOR_H
#define WIRENIC_DESCRIPTOR_H

#include <linux/llist.h>
#include <linux/skbuff.h>

#include "gso/gso.h"

enum wirenic_descriptor_type {
	WIRENIC_TYPE_SKB,
	WIRENIC_TYPE_XDP,
	WIRENIC_TYPE_XSK,
};

/* What wirenic_steer() found in a packet's headers. It is true of each of the packet's frames. */
struct wirenic_summary {
	u8 queue; /* the receive queue, or with use_rss an offset to it */
	u8 traits; /* a bit for each enum wirenic_trait */
	u8 hash_type; /* enum gso_hash_type */
	u8 ip_version:3; /* of the outermost IP header; 0 if there is none */
	u8 use_rss:1; /* add the main RSS table's entry for the hash to queue */
	u8 has_crc:1; /* the packet is SCTP or FCoE */
	u8 simple_csum:1; /* TCP or UDP directly follows the only IP header */
	u8 in_bql:1; /* BQL has counted the packet, and must be told of its completion */
};

/*
 * The ring's lock protects a descriptor until it is added to an inbox. From then until
 * its completion, it belongs to that inbox's lane.
 */
struct wirenic_descriptor {
	struct llist_node node; /* in the ring's free or waiting list, or in an inbox */
	union {
		struct sk_buff *skb;
		struct xdp_frame *xdpf;
		struct wirenic_xsk *xsk; /* the descriptor is then part of a wirenic_xsk_slot */
	};
	u32 hash; /* the receiver's RSS hash */
	struct wirenic_summary summary;
	u16 frames; /* how many the packet is expected to make, for interrupt moderation */
	u16 mtu; /* the receiver's when posted, so that lowering it drops no waiting packet */
	u8 ring; /* index of the ring in its arbiter */
	u8 type; /* enum wirenic_descriptor_type */
};

/* The driver's use of skb->cb while it holds a packet */
struct wirenic_skb_cb {
	struct gso_request request;
	struct wirenic_summary summary; /* while the skb waits in a backlog for a descriptor */
};

static inline struct wirenic_skb_cb *wirenic_skb_cb(const struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct wirenic_skb_cb) > sizeof(skb->cb));
	return (struct wirenic_skb_cb *)skb->cb;
}

static inline struct wirenic_descriptor *wirenic_descriptor_of(struct llist_node *node)
{
	return llist_entry(node, struct wirenic_descriptor, node);
}

/* Returns true if @xsk sent the packet. A NULL @xsk matches every packet. */
static inline bool wirenic_descriptor_is_of(const struct wirenic_descriptor *descriptor,
					    const struct wirenic_xsk *xsk)
{
	return !xsk || (descriptor->type == WIRENIC_TYPE_XSK && descriptor->xsk == xsk);
}

#endif /* WIRENIC_DESCRIPTOR_H */
