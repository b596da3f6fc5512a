/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_WIRE_DMA_H
#define WIRENIC_WIRE_DMA_H

#include "core/queue.h"

#define WIRENIC_DMA_PIECES	256
#define WIRENIC_DMA_PIECE_BYTES	SZ_64K

/* A packet's transmit descriptors */
struct wirenic_mapping {
	struct device *device; /* NULL while nothing is mapped */
	unsigned int count;
	unsigned int at;
	struct wirenic_mapped {
		dma_addr_t address;
		unsigned int offset;
		unsigned int len;
	} *pieces; /* made on first use, and kept for the next packet */
};

int wirenic_dma_map(struct wirenic_mapping *mapping, struct device *device,
		    const struct sk_buff *skb);
void wirenic_dma_unmap(struct wirenic_mapping *mapping);
const void *wirenic_dma_seek(struct wirenic_mapping *mapping, unsigned int offset,
			     unsigned int *len);

void wirenic_dma_aim(const struct wirenic_queue *queue, struct wirenic_batch *batch,
		     unsigned int count);
void wirenic_dma_sync(struct wirenic_queue *queue, struct wirenic_batch *batch);

#endif /* WIRENIC_WIRE_DMA_H */
