// SPDX-License-Identifier: GPL-2.0
/*
 * The destination address filter of the rx-filter setting. It reads the core's address
 * lists under RCU, so the driver has no copy of them to keep up to date.
 */
#include <linux/etherdevice.h>

#include "rx/filter.h"

/* With a longer list, every address of that kind is accepted, as by a NIC whose table is full. */
#define MAX_ADDRESSES	256

static bool wirenic_address_is_listed(const struct netdev_hw_addr_list *addresses,
				      const u8 *address)
{
	const struct netdev_hw_addr *entry;
	unsigned int count = 0;

	list_for_each_entry_rcu(entry, &addresses->list, list)
		if (++count > MAX_ADDRESSES || ether_addr_equal(entry->addr, address))
			return true;
	return false;
}

bool wirenic_filter_accepts(const struct wirenic_queue *queue, const u8 *address)
{
	const struct wirenic_settings *settings = queue->settings;
	const struct net_device *dev = queue->owner->dev;
	unsigned int flags = READ_ONCE(dev->flags);
	u8 aligned[ETH_ALEN] __aligned(4);
	/* A cloud delivers only to a NIC's own address. A veth is exempt, so bridges work. */
	bool other_hosts = !(settings->lacks & WIRENIC_LACKS_PROMISC) || wirenic_is_veth(dev);

	if (flags & IFF_PROMISC && other_hosts)
		return true;
	/* rx-align can put a frame at an odd address. */
	memcpy(aligned, address, ETH_ALEN);
	if (!is_multicast_ether_addr(aligned))
		return ether_addr_equal(aligned, dev->dev_addr) ||
		       (other_hosts && wirenic_address_is_listed(&dev->uc, aligned));
	return flags & IFF_ALLMULTI || is_broadcast_ether_addr(aligned) ||
	       (settings->rx_any_group && !list_empty(&dev->mc.list)) ||
	       wirenic_address_is_listed(&dev->mc, aligned);
}
