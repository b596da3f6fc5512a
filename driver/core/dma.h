/* SPDX-License-Identifier: GPL-2.0 */
/* DMA without hardware: an end's struct device, and access to memory by its bus address. */
#ifndef WIRENIC_DMA_H
#define WIRENIC_DMA_H

#include <linux/dma-direct.h>

#include "core/end.h"

bool wirenic_dma_usable(void);
struct device *wirenic_dma_device(struct wirenic *wn);
void wirenic_dma_release(struct wirenic *wn);
void wirenic_dma_exit(void);
bool wirenic_bounce_reserve(unsigned long bytes);
void wirenic_bounce_release(unsigned long bytes);

/* Returns true if mappings go through swiotlb, which shows in a limit on their size. */
static inline bool wirenic_dma_bounces(struct device *device)
{
	return dma_max_mapping_size(device) != SIZE_MAX;
}

/*
 * Returns the memory that @device would reach at the bus address @address. With swiotlb
 * that is the bounce buffer, and not the memory that was mapped.
 */
static inline u8 *wirenic_bus_memory(struct device *device, dma_addr_t address)
{
	return phys_to_virt(dma_to_phys(device, address));
}

#endif /* WIRENIC_DMA_H */
