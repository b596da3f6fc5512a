// SPDX-License-Identifier: GPL-2.0
/*
 * The ways in which a link that was created as a veth (see as_veth.c) behaves like veth, where an
 * ordinary wirenic behaves like a NIC.
 */
#include <net/pkt_sched.h>

#include "control/control.h"
#include "core/pool.h"

/* Overrides some of what wirenic_setup() has set. */
void wirenic_veth_setup(struct net_device *dev)
{
	struct wirenic *wn = netdev_priv(dev);

	dev->priv_flags |= IFF_NO_QUEUE;
	/*
	 * Adding a second unicast address makes a veth promiscuous, and some programs expect that.
	 */
	dev->priv_flags &= ~IFF_UNICAST_FLT;
	dev->tx_queue_len = DEFAULT_TX_QUEUE_LEN;
	wn->as_veth = true;
}

/* As in veth, all the queues that the request asked for are in use, or one if it did not say. */
void wirenic_veth_first_queues(const struct net_device *dev, struct nlattr *tb[],
			       struct wirenic_geometry *geometry)
{
	geometry->channels = tb[IFLA_NUM_RX_QUEUES] ? dev->num_rx_queues : 1;
	geometry->tx_queues = tb[IFLA_NUM_TX_QUEUES] ? dev->num_tx_queues : 1;
}

/*
 * A bridge calls this with the headroom that its other ports need. veth passes the sender's skb
 * across, so it raises the peer's needed_headroom. wirenic copies each frame, so it reserves the
 * room in its receive buffers.
 */
void wirenic_set_rx_headroom(struct net_device *dev, int wanted)
{
	struct wirenic *wn = netdev_priv(dev);
	int room = min(max_t(int, wanted, NET_SKB_PAD), XDP_PACKET_HEADROOM);

	if (wirenic_is_veth(dev))
		WRITE_ONCE(wn->rx_headroom, ALIGN(room, WIRENIC_ALIGN_UNIT));
}
