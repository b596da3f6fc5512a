// SPDX-License-Identifier: GPL-2.0
/* The address filter. It reads the core's lists under RCU, so it has no copy to keep current. */
#include <linux/etherdevice.h>

#include "rx/filter.h"

/* With a longer list it takes every address of that kind, as a NIC does whose table is full. */
#define MAX_ADDRESSES	256

static bool is_listed(const struct netdev_hw_addr_list *addresses, const u8 *address)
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
		return ether_addr_equal(aligned, dev->dev_addr) || is_listed(&dev->uc, aligned);
	return flags & IFF_ALLMULTI || is_broadcast_ether_addr(aligned) ||
	       is_listed(&dev->mc, aligned);
}
