/* SPDX-License-Identifier: GPL-2.0 */
/* Reading the packet behind a descriptor, be it an skb, an XDP frame or a socket's. */
#ifndef WIRENIC_SOURCE_H
#define WIRENIC_SOURCE_H

#include "core/xsk.h"

const void *wirenic_source_seek(const struct wirenic_descriptor *descriptor, unsigned int offset,
				unsigned int *len);
unsigned int wirenic_source_copy_front(const struct wirenic_descriptor *descriptor, u8 *to,
				       unsigned int size);

/* Returns NULL for a packet from XDP or from a zero-copy socket. */
static inline struct sk_buff *wirenic_source_skb(const struct wirenic_descriptor *descriptor)
{
	return likely(descriptor->type == WIRENIC_TYPE_SKB) ? descriptor->skb : NULL;
}

static inline unsigned int wirenic_xdp_frame_len(struct xdp_frame *xdpf)
{
	if (likely(!xdp_frame_has_frags(xdpf)))
		return xdpf->len;
	return xdpf->len + xdp_get_shared_info_from_frame(xdpf)->xdp_frags_size;
}

static inline unsigned int wirenic_source_len(const struct wirenic_descriptor *descriptor)
{
	if (descriptor->type == WIRENIC_TYPE_SKB)
		return descriptor->skb->len;
	if (descriptor->type == WIRENIC_TYPE_XDP)
		return wirenic_xdp_frame_len(descriptor->xdpf);
	return wirenic_xsk_slot_of(descriptor)->packet_len;
}

/* Returns the packet's first piece, which may be empty, and stores its length in *@len. */
static inline const u8 *wirenic_source_head(const struct wirenic_descriptor *descriptor,
					    unsigned int *len)
{
	if (likely(descriptor->type == WIRENIC_TYPE_SKB)) {
		*len = skb_headlen(descriptor->skb);
		return descriptor->skb->data;
	}
	if (descriptor->type == WIRENIC_TYPE_XDP) {
		*len = descriptor->xdpf->len;
		return descriptor->xdpf->data;
	}
	*len = wirenic_xsk_slot_of(descriptor)->len;
	return wirenic_xsk_slot_of(descriptor)->data;
}

/*
 * Returns the EtherType. A zero-copy socket's user can change it at any time, so use it
 * only to choose a frame's alignment.
 */
static inline __be16 wirenic_source_type(const struct wirenic_descriptor *descriptor)
{
	const struct ethhdr *header;
	unsigned int len;

	if (likely(descriptor->type == WIRENIC_TYPE_SKB))
		return descriptor->skb->protocol;
	header = (const void *)wirenic_source_head(descriptor, &len);
	return len >= ETH_HLEN ? header->h_proto : 0;
}

#endif /* WIRENIC_SOURCE_H */
