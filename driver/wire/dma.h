/* SPDX-License-Identifier: GPL-2.0 */
/* The DMA mappings of the packet that a lane is reading. */
#ifndef WIRENIC_WIRE_DMA_H
#define WIRENIC_WIRE_DMA_H

#include "core/queue.h"

#define WIRENIC_DMA_PIECES	256
#define WIRENIC_DMA_PIECE_BYTES	SZ_64K

struct wirenic_mapping {
	struct device *device; /* NULL while nothing is mapped */
	unsigned int count;
	unsigned int at; /* the piece that the last seek found */
	unsigned int bounce_bytes; /* reserved with wirenic_bounce_reserve() */
	struct wirenic_mapped {
		dma_addr_t address;
		unsigned int offset; /* in the packet */
		unsigned int len;
	} *pieces; /* allocated on first use, and kept for later packets */
};

int wirenic_dma_map(struct wirenic_mapping *mapping, struct device *device,
		    struct gso_source *source, unsigned int total);
void wirenic_dma_unmap(struct wirenic_mapping *mapping);
const void *wirenic_dma_seek(struct wirenic_mapping *mapping, unsigned int offset,
			     unsigned int *len);

#endif /* WIRENIC_WIRE_DMA_H */
