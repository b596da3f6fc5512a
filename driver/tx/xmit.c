// SPDX-License-Identifier: GPL-2.0
/* ndo_start_xmit: posting the stack's skbs to a transmit ring. */
#include <net/sch_generic.h>

#include "tx/ring.h"
#include "tx/steer.h"
#include "wire/stamp.h"

/* tc can leave the queue mapping out of range. The core then uses queue 0, so this does too. */
static struct wirenic_ring *wirenic_skb_ring(struct wirenic *wn, const struct sk_buff *skb)
{
	unsigned int index = skb_get_queue_mapping(skb);

	return &wn->tx.rings[likely(index < READ_ONCE(wn->dev->real_num_tx_queues)) ? index : 0];
}

/*
 * A real NIC completes a packet without waiting for the receiver's interrupt, but here
 * the receiver's poll does the completion. So while rx-usecs delays that poll, packets
 * are kept out of BQL and orphaned. Otherwise BQL and the socket would hold back the
 * frames that rx-frames is waiting for, as well as the socket's packets for other
 * links.
 */
static bool wirenic_rx_is_moderated(const struct wirenic_inboxes *inboxes)
{
	return inboxes->receiver && READ_ONCE(inboxes->receiver->rx_usecs);
}

/* Returns false if neither the ring nor its backlog has room. The caller holds the ring's lock. */
static bool wirenic_ring_post_skb(struct wirenic_ring *ring, struct wirenic_descriptor *descriptor)
{
	bool full = wirenic_ring_is_full(ring) || !skb_queue_empty(&ring->backlog);

	if (likely(!full))
		wirenic_ring_post(ring, descriptor);
	else if (!wirenic_ring_add_to_backlog(ring, descriptor))
		return false;

	if (descriptor->summary.in_bql)
		netdev_tx_sent_queue(ring->txq, descriptor->skb->len);
	/* A queue without a qdisc must not be stopped: the stack would log that as a bug. */
	if (unlikely(wirenic_ring_is_full(ring)) && !ring->noqueue) {
		netif_tx_stop_queue(ring->txq);
		wirenic_count_tx(&ring->stats, WIRENIC_TX_QUEUE_STOPS);
	}

	if (likely(!full))
		wirenic_doorbell(ring);
	else if (ring->noqueue)
		wirenic_doorbell_for_backlog(ring, descriptor);
	return true;
}

netdev_tx_t wirenic_start_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct gso_request *request = &wirenic_skb_cb(skb)->request;
	enum wirenic_event why = WIRENIC_TX_DROP_NO_CARRIER;
	struct wirenic *wn = netdev_priv(dev);
	struct wirenic_ring *ring = wirenic_skb_ring(wn, skb);
	const struct wirenic_inboxes *inboxes;
	struct wirenic_descriptor descriptor;
	struct gso_inspection inspection;
	bool noqueue, posted = false;

	inboxes = wirenic_dereference(wn->tx.inboxes);
	if (unlikely(!inboxes))
		goto drop;

	descriptor.type = WIRENIC_TYPE_SKB;
	descriptor.skb = skb;
	descriptor.ring = ring->index;
	wirenic_describe_skb(wn, skb, request);
	if (unlikely(!wirenic_steer_and_audit(inboxes, request, &descriptor, &inspection))) {
		why = wirenic_drop_event(inspection.status);
		goto drop;
	}
	if (unlikely(request->type == GSO_TYPE_SCTP))
		descriptor.frames = max(descriptor.frames, skb_shinfo(skb)->gso_segs);

	/* Without a qdisc BQL cannot hold packets back, and its counters could overflow. */
	noqueue = !rcu_access_pointer(ring->txq->qdisc)->enqueue;
	descriptor.summary.in_bql = !noqueue && !wirenic_rx_is_moderated(inboxes);
	wirenic_stamp_start_tx(wn, skb);
	if (unlikely(wirenic_rx_is_moderated(inboxes)) && !wirenic_stamp_in_progress(skb))
		skb_orphan(skb);

	spin_lock(&ring->lock);
	ring->noqueue = noqueue;
	if (likely(wirenic_ring_has_carrier(ring))) {
		posted = wirenic_ring_post_skb(ring, &descriptor);
		why = WIRENIC_TX_DROP_RING_FULL;
	}
	spin_unlock(&ring->lock);
	if (likely(posted))
		return NETDEV_TX_OK;
	wirenic_stamp_report(wn, skb, 0);

drop:
	wirenic_drop_skb(wn, skb, why);
	return why == WIRENIC_TX_DROP_RING_FULL ? (netdev_tx_t)NET_XMIT_DROP : NETDEV_TX_OK;
}
