/* SPDX-License-Identifier: GPL-2.0 */
/* A transmit descriptor: one packet that waits to be sent, and what is known of it. */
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

/* What the one walk of a packet's headers found. It holds for each of the packet's frames. */
struct wirenic_summary {
	u8 queue; /* the receiver's */
	u8 traits; /* a bit for each enum wirenic_trait */
	u8 hash_type; /* enum gso_hash_type */
	u8 ip_version:3;
	u8 use_rss:1; /* the entry for the hash in the main RSS table is added to queue */
	u8 has_crc:1;
	u8 simple_csum:1;
	u8 in_bql:1;
};

struct wirenic_descriptor {
	struct llist_node node;
	union {
		struct sk_buff *skb;
		struct xdp_frame *xdpf;
		struct wirenic_xsk *xsk; /* the descriptor is then part of a wirenic_xsk_slot */
	};
	u32 hash;
	struct wirenic_summary summary;
	u16 frames;
	u16 mtu; /* the receiver's when the packet was posted, which a later change cannot undo */
	u8 ring;
	u8 type; /* enum wirenic_descriptor_type */
};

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

/* Whether the packet is one that @xsk has sent. Any is, if that is NULL. */
static inline bool wirenic_descriptor_is_of(const struct wirenic_descriptor *descriptor,
					    const struct wirenic_xsk *xsk)
{
	return !xsk || (descriptor->type == WIRENIC_TYPE_XSK && descriptor->xsk == xsk);
}

#endif /* WIRENIC_DESCRIPTOR_H */
