/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing the receiver's queue. That is done once, for all of a packet's frames. */
#ifndef WIRENIC_STEER_H
#define WIRENIC_STEER_H

#include "tx/tx.h"

u8 wirenic_rare_traits(const struct sk_buff *skb);
unsigned int wirenic_steer_by_flow(const struct wirenic_steering *steering, struct sk_buff *skb,
				   struct gso_inspection *inspection);

static inline u8 wirenic_traits(const struct sk_buff *skb)
{
	const struct ethhdr *header = (const void *)skb->data;

	if (likely(skb_headlen(skb) >= ETH_HLEN && !(header->h_dest[0] & 1) &&
		   header->h_proto != htons(ETH_P_PAUSE)))
		return 0;
	return wirenic_rare_traits(skb);
}

static inline unsigned int wirenic_spread(const struct wirenic_rss *rss, u32 hash)
{
	return READ_ONCE(rss->table[hash % WIRENIC_RSS_ENTRIES]);
}

/* Completes @skb's descriptor, and picks the inbox that a NIC would pick for each of its frames. */
static __always_inline struct wirenic_inbox *wirenic_steer(const struct wirenic *receiver,
							   const struct wirenic_inboxes *inboxes,
							   struct sk_buff *skb,
							   struct gso_inspection *inspection)
{
	struct wirenic_descriptor *descriptor = wirenic_descriptor(skb);
	bool custom = receiver && READ_ONCE(receiver->steering.custom);
	const struct gso_rss *key = NULL;
	unsigned int index;

	if (receiver && !custom && (inboxes->count > 1 || receiver->dev->features & NETIF_F_RXHASH))
		key = &wirenic_dereference(receiver->steering.main.key)->expanded;
	wirenic_inspect(skb, &descriptor->request, key, inspection);
	descriptor->traits = wirenic_traits(skb);

	if (unlikely(!receiver))
		index = skb_get_queue_mapping(skb) % inboxes->count;
	else if (unlikely(custom))
		index = wirenic_steer_by_flow(&receiver->steering, skb, inspection);
	else
		index = wirenic_spread(&receiver->steering.main, inspection->hash);

	descriptor->hash_type = inspection->hash_type;
	descriptor->ip_version = inspection->ip_version;
	descriptor->has_crc = inspection->sctp || inspection->fcoe;
	descriptor->simple_csum = inspection->simple_csum;
	if (inspection->hash_type != GSO_HASH_NONE)
		__skb_set_hash(skb, inspection->hash, false, inspection->hash_type == GSO_HASH_L4);

	/* The tables and the lanes do not change in one step. */
	return inboxes->inbox[index < inboxes->count ? index : 0];
}

#endif /* WIRENIC_STEER_H */
