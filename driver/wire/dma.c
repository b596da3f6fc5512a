// SPDX-License-Identifier: GPL-2.0
/* With dma on, the engine reads a packet and writes its frames by their bus addresses. */
#include "core/dma.h"
#include "skb/cursor.h"
#include "wire/dma.h"

void wirenic_dma_unmap(struct wirenic_mapping *mapping)
{
	while (mapping->count) {
		const struct wirenic_mapped *piece = &mapping->pieces[--mapping->count];

		dma_unmap_page(mapping->device, piece->address, piece->len, DMA_TO_DEVICE);
	}
	mapping->device = NULL;
}

/* Returns how many bytes the next descriptor took, or an error. */
static int map_next(struct wirenic_mapping *mapping, struct wirenic_cursor *cursor,
		    unsigned int offset)
{
	unsigned int len;
	const void *data = wirenic_cursor_seek(cursor, offset, &len);
	dma_addr_t address;

	if (!data)
		return -EFAULT;
	if (mapping->count == WIRENIC_DMA_PIECES)
		return -E2BIG;

	len = min_t(unsigned int, len, WIRENIC_DMA_PIECE_BYTES);
	address = dma_map_page_attrs(mapping->device, virt_to_page(data), offset_in_page(data), len,
				     DMA_TO_DEVICE, DMA_ATTR_NO_WARN);
	if (dma_mapping_error(mapping->device, address))
		return -ENOMEM;
	mapping->pieces[mapping->count++] = (struct wirenic_mapped){ address, offset, len };
	return len;
}

/* All of @skb or none of it. -E2BIG means that it has too many pieces. */
int wirenic_dma_map(struct wirenic_mapping *mapping, struct device *device,
		    const struct sk_buff *skb)
{
	struct wirenic_cursor cursor;
	unsigned int offset;
	int len;

	if (!mapping->pieces)
		mapping->pieces = kmalloc_array(WIRENIC_DMA_PIECES, sizeof(*mapping->pieces),
						GFP_ATOMIC | __GFP_NOWARN);
	if (!mapping->pieces)
		return -ENOMEM;

	mapping->device = device;
	mapping->at = 0;
	wirenic_cursor_init(&cursor, skb);
	for (offset = 0; offset < skb->len; offset += len) {
		len = map_next(mapping, &cursor, offset);
		if (len < 0) {
			wirenic_dma_unmap(mapping);
			return len;
		}
	}
	return 0;
}

/* As wirenic_cursor_seek() */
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

/* Points the batch's frames at their buffers as the device sees them. Staging is its own memory. */
void wirenic_dma_aim(const struct wirenic_queue *queue, struct wirenic_batch *batch,
		     unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count && batch->pages[i]; i++)
		batch->frames[i].data = wirenic_pool_bus_memory(&queue->pool, batch->pages[i],
								batch->frames[i].data);
}

/* And back, once they have been written. */
void wirenic_dma_sync(struct wirenic_queue *queue, struct wirenic_batch *batch)
{
	const struct wirenic_pool *pool = &queue->pool;
	unsigned int i;

	for (i = 0; i < batch->count && batch->pages[i]; i++) {
		struct gso_frame *frame = &batch->frames[i];
		struct page *page = batch->pages[i];
		u8 *start = page_address(page);

		frame->data = start + (frame->data - wirenic_pool_bus_memory(pool, page, start));
		wirenic_pool_sync(pool, page, frame->data, frame->len);
	}
	wirenic_count_rx(queue->stats, WIRENIC_RX_DMA_FRAMES, i);
}
