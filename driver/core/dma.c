// SPDX-License-Identifier: GPL-2.0
/*
 * The platform devices on which the driver calls the DMA API, and the limit on its use
 * of bounce buffers. An end gets a device when it first needs one, and keeps it until
 * it is deleted.
 */
#include <linux/dma-map-ops.h>
#include <linux/platform_device.h>

#include "core/dma.h"

/* This is a quarter of the default swiotlb. The machine's real devices may need the rest. */
#define MAX_BOUNCE_BYTES	SZ_16M

static atomic_long_t bounce_bytes;

/*
 * All ends in user namespaces share this device, because an unprivileged user can
 * create any number of ends. It is created under RTNL.
 */
static struct platform_device *shared_device;

/* The engine can turn a bus address into memory only if no IOMMU or hypervisor translates it. */
bool wirenic_dma_usable(void)
{
	return IS_ENABLED(CONFIG_HAS_DMA) && !get_dma_ops(&platform_bus);
}

static struct platform_device *wirenic_dma_create_device(void)
{
	const struct platform_device_info info = {
		.name = KBUILD_MODNAME,
		.id = PLATFORM_DEVID_AUTO,
		.dma_mask = DMA_BIT_MASK(64),
	};
	struct platform_device *device = platform_device_register_full(&info);

	if (IS_ERR(device))
		return NULL;
	/* The engine writes through the CPU's caches, so a sync must not invalidate them. */
	dev_assign_dma_coherent(&device->dev, true);
	/* The DMA core decides whether it can skip syncs only when the mask is set. */
	dma_set_mask(&device->dev, info.dma_mask);
	return device;
}

/* Returns @wn's device, which it creates on first use, or NULL if that fails. */
struct device *wirenic_dma_device(struct wirenic *wn)
{
	ASSERT_RTNL();
	if (!wn->bus_device && wirenic_is_unprivileged(wn->dev)) {
		shared_device = shared_device ?: wirenic_dma_create_device();
		wn->bus_device = shared_device;
	} else if (!wn->bus_device) {
		wn->bus_device = wirenic_dma_create_device();
	}
	return wn->bus_device ? &wn->bus_device->dev : NULL;
}

/* This is safe while pages are still in use, because each pool holds a reference to the device. */
void wirenic_dma_release(struct wirenic *wn)
{
	if (wn->bus_device != READ_ONCE(shared_device))
		platform_device_unregister(wn->bus_device);
}

/*
 * Counts @bytes against the driver's limit, or returns false if they do not fit. This
 * is for mappings that outlast a poll, since a user can keep those alive indefinitely.
 */
bool wirenic_bounce_reserve(unsigned long bytes)
{
	if (atomic_long_add_return(bytes, &bounce_bytes) <= MAX_BOUNCE_BYTES)
		return true;
	wirenic_bounce_release(bytes);
	return false;
}

void wirenic_bounce_release(unsigned long bytes)
{
	atomic_long_sub(bytes, &bounce_bytes);
}

void wirenic_dma_exit(void)
{
	platform_device_unregister(shared_device);
}
