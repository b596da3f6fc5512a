// SPDX-License-Identifier: GPL-2.0
/* Mapping a packet for transmit. With the dma setting on, the engine reads by bus addresses. */
#include <linux/swiotlb.h>

#include "core/dma.h"
#include "wire/dma.h"

void wirenic_dma_unmap(struct wirenic_mapping *mapping)
{
	while (mapping->count) {
		const struct wirenic_mapped *piece = &mapping->pieces[--mapping->count];

		dma_unmap_page(mapping->device, piece->address, piece->len, DMA_TO_DEVICE);
	}
	if (mapping->bounce_bytes)
		wirenic_bounce_release(mapping->bounce_bytes);
	mapping->bounce_bytes = 0;
	mapping->device = NULL;
}

/* These count against the limit, because a packet stays mapped while its lane waits for memory. */
static bool wirenic_dma_reserve_bounce(struct wirenic_mapping *mapping, unsigned int len)
{
	unsigned int bytes = ALIGN(len, IO_TLB_SIZE);

	if (!wirenic_dma_bounces(mapping->device))
		return true;
	if (!wirenic_bounce_reserve(bytes))
		return false;
	mapping->bounce_bytes += bytes;
	return true;
}

/* Maps the piece that starts at @offset. Returns its length, or a negative error. */
static int wirenic_dma_map_piece(struct wirenic_mapping *mapping, struct gso_source *source,
				 unsigned int offset)
{
	unsigned int len;
	const void *data = source->map(source, offset, &len);
	dma_addr_t address;

	if (!data)
		return -EFAULT;
	if (mapping->count == WIRENIC_DMA_PIECES)
		return -E2BIG;

	len = min_t(unsigned int, len, WIRENIC_DMA_PIECE_BYTES);
	if (!wirenic_dma_reserve_bounce(mapping, len))
		return -EDQUOT;
	address = dma_map_page_attrs(mapping->device, virt_to_page(data), offset_in_page(data), len,
				     DMA_TO_DEVICE, DMA_ATTR_NO_WARN);
	if (dma_mapping_error(mapping->device, address))
		return -ENOMEM;
	mapping->pieces[mapping->count++] = (struct wirenic_mapped){ address, offset, len };
	return len;
}

/*
 * Maps all @total bytes of @source, or nothing. -E2BIG means that the packet has too
 * many pieces, and -EDQUOT that the driver has reached its limit of bounce buffers.
 */
int wirenic_dma_map(struct wirenic_mapping *mapping, struct device *device,
		    struct gso_source *source, unsigned int total)
{
	unsigned int offset;
	int len;

	if (!mapping->pieces)
		mapping->pieces = kmalloc_array(WIRENIC_DMA_PIECES, sizeof(*mapping->pieces),
						GFP_ATOMIC | __GFP_NOWARN);
	if (!mapping->pieces)
		return -ENOMEM;

	mapping->device = device;
	mapping->at = 0;
	for (offset = 0; offset < total; offset += len) {
		len = wirenic_dma_map_piece(mapping, source, offset);
		if (len < 0) {
			wirenic_dma_unmap(mapping);
			return len;
		}
	}
	return 0;
}

/*
 * Returns the mapped bytes at @offset, and in *@len how many are contiguous. Past the
 * end of the packet it returns NULL.
 */
const void *wirenic_dma_seek(struct wirenic_mapping *mapping, unsigned int offset,
			     unsigned int *len)
{
	if (mapping->at >= mapping->count || offset < mapping->pieces[mapping->at].offset)
		mapping->at = 0;

	for (; mapping->at < mapping->count; mapping->at++) {
		const struct wirenic_mapped *piece = &mapping->pieces[mapping->at];
		unsigned int skip = offset - piece->offset;

		if (skip < piece->len) {
			*len = piece->len - skip;
			return wirenic_bus_memory(mapping->device, piece->address + skip);
		}
	}
	return NULL;
}
