// SPDX-License-Identifier: GPL-2.0
/* The RSS key and indirection table. They are applied once for all of a packet's frames. */
#include "control/control.h"
#include "tx/tx.h"

/* Expanded, a key takes 36 KB, so ends share this one until they are given their own. */
static struct wirenic_rss_key default_key;

void __init wirenic_rss_init_default(void)
{
	netdev_rss_key_fill(default_key.bytes, sizeof(default_key.bytes));
	gso_rss_init(&default_key.expanded, default_key.bytes);
}

static void put_key(struct wirenic_rss_key *key)
{
	if (key && key != &default_key)
		kvfree_rcu(key, rcu);
}

void wirenic_rss_init(struct wirenic *wn)
{
	RCU_INIT_POINTER(wn->rss_key, &default_key);
}

void wirenic_rss_free(struct wirenic *wn)
{
	put_key(rcu_dereference_protected(wn->rss_key, true));
}

/* Over all channels, unless the user has set the table. */
void wirenic_rss_spread(struct wirenic *wn)
{
	unsigned int i;

	if (netif_is_rxfh_configured(wn->dev))
		return;
	for (i = 0; i < WIRENIC_RSS_ENTRIES; i++)
		WRITE_ONCE(wn->rss_table[i], ethtool_rxfh_indir_default(i, wn->geometry.channels));
}

int wirenic_get_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh)
{
	const struct wirenic *wn = netdev_priv(dev);
	unsigned int i;

	rxfh->hfunc = ETH_RSS_HASH_TOP;
	if (rxfh->key)
		memcpy(rxfh->key, rtnl_dereference(wn->rss_key)->bytes, GSO_RSS_KEY_LEN);
	for (i = 0; rxfh->indir && i < WIRENIC_RSS_ENTRIES; i++)
		rxfh->indir[i] = wn->rss_table[i];
	return 0;
}

int wirenic_set_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh,
		     struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	unsigned int i;

	if (rxfh->hfunc != ETH_RSS_HASH_NO_CHANGE && rxfh->hfunc != ETH_RSS_HASH_TOP) {
		NL_SET_ERR_MSG_MOD(extack, "the only hash function is toeplitz");
		return -EOPNOTSUPP;
	}

	if (rxfh->key) {
		struct wirenic_rss_key *key = kvmalloc(sizeof(*key), GFP_KERNEL_ACCOUNT);

		if (!key)
			return -ENOMEM;
		memcpy(key->bytes, rxfh->key, sizeof(key->bytes));
		gso_rss_init(&key->expanded, key->bytes);
		put_key(rcu_replace_pointer(wn->rss_key, key, lockdep_rtnl_is_held()));
	}
	for (i = 0; rxfh->indir && i < WIRENIC_RSS_ENTRIES; i++)
		WRITE_ONCE(wn->rss_table[i], rxfh->indir[i]);
	return 0;
}

int wirenic_get_rxfh_fields(struct net_device *dev, struct ethtool_rxfh_fields *info)
{
	switch (info->flow_type) {
	case TCP_V4_FLOW:
	case TCP_V6_FLOW:
	case UDP_V4_FLOW:
	case UDP_V6_FLOW:
		info->data = RXH_IP_SRC | RXH_IP_DST | RXH_L4_B_0_1 | RXH_L4_B_2_3;
		break;
	case ETHER_FLOW:
		info->data = 0;
		break;
	default:
		info->data = RXH_IP_SRC | RXH_IP_DST;
	}
	return 0;
}
