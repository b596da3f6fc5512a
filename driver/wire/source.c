// SPDX-License-Identifier: GPL-2.0
/* Reading the pieces of XDP frames and of zero-copy sockets' packets. For skbs, see cursor.h. */
#include "cursor.h"
#include "wire/source.h"

static const void *wirenic_seek_xdp_frame(struct xdp_frame *xdpf, unsigned int offset,
					  unsigned int *len)
{
	const struct skb_shared_info *shinfo = xdp_get_shared_info_from_frame(xdpf);
	unsigned int i;

	if (offset < xdpf->len) {
		*len = xdpf->len - offset;
		return xdpf->data + offset;
	}

	offset -= xdpf->len;
	for (i = 0; xdp_frame_has_frags(xdpf) && i < shinfo->nr_frags; i++) {
		const skb_frag_t *frag = &shinfo->frags[i];

		if (offset < skb_frag_size(frag)) {
			*len = skb_frag_size(frag) - offset;
			return skb_frag_address(frag) + offset;
		}
		offset -= skb_frag_size(frag);
	}
	return NULL;
}

static const void *wirenic_seek_xsk_packet(const struct wirenic_descriptor *descriptor,
					   unsigned int offset, unsigned int *len)
{
	const struct wirenic_xsk_slot *first = wirenic_xsk_slot_of(descriptor);
	struct wirenic_xsk *xsk = descriptor->xsk;
	unsigned int i;

	for (i = 0; i < first->count; i++) {
		const struct wirenic_xsk_slot *slot = wirenic_xsk_slot(xsk, first - xsk->slots + i);

		if (offset < slot->len) {
			*len = slot->len - offset;
			return slot->data + offset;
		}
		offset -= slot->len;
	}
	return NULL;
}

/*
 * Returns the bytes at @offset of a packet that is not an skb, and in *@len how many
 * are contiguous. Past the end of the packet it returns NULL.
 */
const void *wirenic_source_seek(const struct wirenic_descriptor *descriptor, unsigned int offset,
				unsigned int *len)
{
	if (descriptor->type == WIRENIC_TYPE_XDP)
		return wirenic_seek_xdp_frame(descriptor->xdpf, offset, len);
	return wirenic_seek_xsk_packet(descriptor, offset, len);
}

/*
 * Copies up to @size bytes from the start of a packet. Returns how many, or 0 if they
 * could not be read.
 */
unsigned int wirenic_source_copy_front(const struct wirenic_descriptor *descriptor, u8 *to,
				       unsigned int size)
{
	unsigned int done, run, len = min(wirenic_source_len(descriptor), size);
	struct wirenic_cursor cursor;

	if (descriptor->type == WIRENIC_TYPE_SKB) {
		wirenic_cursor_init(&cursor, descriptor->skb);
		return wirenic_cursor_copy(&cursor, 0, to, len) ? 0 : len;
	}

	for (done = 0; done < len; done += run) {
		const void *from = wirenic_source_seek(descriptor, done, &run);

		if (!from)
			return 0;
		run = min(run, len - done);
		memcpy(to + done, from, run);
	}
	return len;
}
