// SPDX-License-Identifier: GPL-2.0
/* The transmit rings: posting packets to lanes, and completing them. */
#include <net/sch_generic.h>

#include "tx/steer.h"
#include "wire/stamp.h"

static int free_slots(const struct wirenic *wn, const struct wirenic_txq *txq)
{
	return READ_ONCE(wn->tx_ring) - (READ_ONCE(txq->posted) - READ_ONCE(txq->completed));
}

/* A stopped queue waits for half the ring, so that it does not flap. */
static int wake_slots(const struct wirenic *wn)
{
	return READ_ONCE(wn->tx_ring) / 2;
}

/* Without a qdisc there is nowhere to wait, and the stack logs a queue that stops as a bug. */
static bool may_stop(const struct netdev_queue *queue)
{
	return rcu_access_pointer(queue->qdisc)->enqueue;
}

/* Under the queue's xmit lock. As in real drivers, BQL counts only what the stack sends. */
static __always_inline netdev_tx_t post(struct sk_buff *skb, struct net_device *dev,
					bool from_stack)
{
	struct netdev_queue *queue = skb_get_tx_queue(dev, skb);
	struct wirenic *wn = netdev_priv(dev);
	struct wirenic_txq *txq = &wn->txqs[skb_get_queue_mapping(skb)];
	const struct wirenic *peer = wirenic_dereference(wn->peer);
	const struct wirenic_inboxes *inboxes;
	struct gso_inspection inspection;
	bool stoppable = may_stop(queue);
	struct wirenic_inbox *inbox;
	enum wirenic_event why;

	inboxes = wirenic_dereference(*(peer ? &peer->ingress : &wn->egress));
	if (unlikely(!inboxes)) {
		why = WIRENIC_TX_DROP_NO_CARRIER;
		goto drop;
	}
	if (!stoppable && unlikely(free_slots(wn, txq) <= 0)) {
		wirenic_drop_skb(wn, skb, WIRENIC_TX_DROP_RING_FULL);
		return NET_XMIT_DROP;
	}

	wirenic_describe(wn, skb, &wirenic_descriptor(skb)->request);
	inbox = wirenic_steer(peer, inboxes, skb, &inspection);
	if (unlikely(inspection.violations))
		wirenic_violate(wn, skb, inspection.violations);
	/* An ICMP error may leave by this queue, so it waits until the lock is free. */
	if (unlikely(inspection.status != GSO_OK && inspection.status != GSO_TOO_BIG)) {
		why = wirenic_drop_for(inspection.status);
		goto drop;
	}

	/* All before the post: another CPU may complete the packet at once. */
	wirenic_descriptor(skb)->from_stack = from_stack;
	WRITE_ONCE(txq->posted, txq->posted + 1);
	/* Told that more is coming, BQL counts the bytes and stops nothing. */
	if (from_stack) {
		__netdev_tx_sent_queue(queue, skb->len, !stoppable);
		wirenic_stamp_promise(wn, skb);
		skb_tx_timestamp(skb);
	}
	wirenic_inbox_post(inbox, skb, peer);

	if (stoppable && !netif_txq_maybe_stop(queue, free_slots(wn, txq), 1, wake_slots(wn)))
		wirenic_event(wn, WIRENIC_TX_QUEUE_STOPS);
	return NETDEV_TX_OK;

drop:
	wirenic_drop_skb(wn, skb, why);
	return NETDEV_TX_OK;
}

netdev_tx_t wirenic_start_xmit(struct sk_buff *skb, struct net_device *dev)
{
	return post(skb, dev, true);
}

/* For an skb that the driver has made of a frame from XDP or a zero-copy socket. */
void wirenic_tx_own(struct wirenic *wn, struct sk_buff *skb, unsigned int index)
{
	skb_set_queue_mapping(skb, index);
	post(skb, wn->dev, false);
}

static bool post_xdp_frame(struct wirenic *wn, unsigned int index, struct xdp_frame *frame)
{
	struct sk_buff *skb;

	if (free_slots(wn, &wn->txqs[index]) <= 0) {
		wirenic_drop_frame(wn, frame->len, WIRENIC_TX_DROP_RING_FULL);
		return false;
	}
	skb = xdp_build_skb_from_frame(frame, wn->dev);
	if (!skb) {
		wirenic_drop_frame(wn, frame->len, WIRENIC_TX_DROP_NO_MEMORY);
		return false;
	}

	skb_push(skb, ETH_HLEN);
	wirenic_tx_own(wn, skb, index);
	wirenic_event(wn, WIRENIC_TX_XDP_FRAMES);
	return true;
}

/* XDP has no qdisc to wait in. Returns how many frames it took; the rest stay the caller's. */
int wirenic_tx_xdp(struct wirenic *wn, struct xdp_frame **frames, int count)
{
	unsigned int cpu = smp_processor_id();
	unsigned int index = cpu % READ_ONCE(wn->dev->real_num_tx_queues);
	struct netdev_queue *queue = netdev_get_tx_queue(wn->dev, index);
	int sent = 0, i;

	__netif_tx_lock(queue, cpu);
	while (sent < count && post_xdp_frame(wn, index, frames[sent]))
		sent++;
	__netif_tx_unlock(queue);

	for (i = sent + 1; i < count; i++)
		wirenic_drop_frame(wn, frames[i]->len, WIRENIC_TX_DROP_RING_FULL);
	return sent;
}

int wirenic_xdp_xmit(struct net_device *dev, int count, struct xdp_frame **frames, u32 flags)
{
	if (flags & ~XDP_XMIT_FLAGS_MASK)
		return -EINVAL;
	if (!netif_running(dev) || !netif_carrier_ok(dev))
		return -ENETDOWN;
	return wirenic_tx_xdp(netdev_priv(dev), frames, count);
}

static void count_gso(u64_stats_t *counter, const struct wirenic_packet *packet)
{
	static const u8 by_type[] = {
		[GSO_TYPE_NONE] = WIRENIC_TX_TSO_PACKETS, /* TCP over the wire's MTU */
		[GSO_TYPE_TCP4] = WIRENIC_TX_TSO_PACKETS,
		[GSO_TYPE_TCP6] = WIRENIC_TX_TSO_PACKETS,
		[GSO_TYPE_UDP] = WIRENIC_TX_USO_PACKETS,
		[GSO_TYPE_UFO] = WIRENIC_TX_UFO_PACKETS,
		[GSO_TYPE_SCTP] = WIRENIC_TX_SCTP_GSO_PACKETS,
	};

	u64_stats_inc(&counter[by_type[packet->request.type]]);
	u64_stats_add(&counter[WIRENIC_TX_GSO_FRAMES], packet->frames);
	u64_stats_add(&counter[WIRENIC_TX_GSO_BYTES], packet->bytes);
	if (packet->request.flags & GSO_F_TUNNEL)
		u64_stats_inc(&counter[WIRENIC_TX_TUNNEL_GSO_PACKETS]);
	if (packet->request.flags & GSO_F_PARTIAL)
		u64_stats_inc(&counter[WIRENIC_TX_PARTIAL_GSO_PACKETS]);
}

static void count_offloads(u64_stats_t *counter, const struct wirenic_packet *packet)
{
	const struct gso_request *request = &packet->request;
	enum gso_action action = packet->cut.action;

	if (action == GSO_SEGMENT || request->type == GSO_TYPE_UFO) {
		count_gso(counter, packet);
	} else if (action == GSO_FRAGMENT) {
		u64_stats_inc(&counter[WIRENIC_TX_FRAGMENTED_PACKETS]);
		u64_stats_add(&counter[WIRENIC_TX_FRAGMENT_FRAMES], packet->frames);
	}

	if (packet->cut.deferred_start)
		u64_stats_add(&counter[WIRENIC_TX_CSUM_DEFERRED_FRAMES], packet->frames);
	else if (request->flags & GSO_F_CRC32C)
		u64_stats_add(&counter[WIRENIC_TX_CRC32C_FRAMES], packet->frames);
	else if (request->flags & GSO_F_FCOE_CRC)
		u64_stats_add(&counter[WIRENIC_TX_FCOE_CRC_FRAMES], packet->frames);
	else if (request->flags & GSO_F_CSUM)
		u64_stats_add(&counter[WIRENIC_TX_CSUM_FRAMES], packet->frames);

	if (request->vlan_proto)
		u64_stats_add(&counter[WIRENIC_TX_VLAN_INSERTED_FRAMES], packet->frames);
	if (skb_is_nonlinear(packet->skb)) {
		u64_stats_add(&counter[WIRENIC_TX_SG_PACKETS], !!skb_shinfo(packet->skb)->nr_frags);
		u64_stats_add(&counter[WIRENIC_TX_FRAGLIST_PACKETS],
			      skb_has_frag_list(packet->skb));
	}
	if (unlikely(packet->mapping.count))
		u64_stats_add(&counter[WIRENIC_TX_DMA_PIECES], packet->mapping.count);
	u64_stats_add(&counter[WIRENIC_TX_VECTOR_FRAMES], packet->vector_frames);
	u64_stats_add(&counter[WIRENIC_TX_FRAMES], packet->frames);
	u64_stats_add(&counter[WIRENIC_TX_BYTES], packet->bytes);
}

/* Frees the packet's slot. The caller frees the skb, and counts it as dropped unless @whole. */
void wirenic_tx_complete(struct wirenic *wn, const struct wirenic_packet *packet, bool whole)
{
	const struct sk_buff *skb = packet->skb;
	struct wirenic_txq *txq = &wn->txqs[skb_get_queue_mapping(skb)];
	struct netdev_queue *queue = skb_get_tx_queue(wn->dev, skb);
	u64_stats_t *counter = txq->stats.counter;
	unsigned int bytes = wirenic_descriptor(skb)->from_stack ? skb->len : 0;
	bool woke;

	wirenic_stamp_report(wn, packet, whole);

	spin_lock(&txq->lock);
	WRITE_ONCE(txq->completed, txq->completed + 1);
	if (!bytes)
		smp_mb(); /* in place of BQL's, which pairs with that of stopping the queue */
	woke = !netif_txq_completed_wake(queue, 1, bytes, free_slots(wn, txq), wake_slots(wn));

	u64_stats_update_begin(&txq->stats.syncp);
	if (whole)
		u64_stats_inc(&counter[WIRENIC_TX_PACKETS]);
	if (woke)
		u64_stats_inc(&counter[WIRENIC_TX_QUEUE_WAKES]);
	if (packet->frames)
		count_offloads(counter, packet);
	u64_stats_update_end(&txq->stats.syncp);
	spin_unlock(&txq->lock);
}
