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

bool wirenic_filter_accepts(const struct net_device *dev, const u8 *address)
{
	unsigned int flags = READ_ONCE(dev->flags);
	u8 aligned[ETH_ALEN] __aligned(4);

	if (flags & IFF_PROMISC)
		return true;
	/* rx-align can put a frame at an odd address. */
	memcpy(aligned, address, ETH_ALEN);
	if (!is_multicast_ether_addr(aligned))
		return ether_addr_equal(aligned, dev->dev_addr) ||
		       wirenic_address_is_listed(&dev->uc, aligned);
	return flags & IFF_ALLMULTI || is_broadcast_ether_addr(aligned) ||
	       wirenic_address_is_listed(&dev->mc, aligned);
}
