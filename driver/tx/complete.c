// SPDX-License-Identifier: GPL-2.0
/*
 * Transmit completion: counting a packet that was sent or dropped, freeing its
 * descriptor, and returning its memory to the stack, to XDP or to its socket.
 */
#include "tx/ring.h"
#include "tx/tx.h"
#include "tx/xsk.h"
#include "wire/stamp.h"

static void wirenic_tx_count_gso(u64_stats_t *counter, const struct wirenic_packet *packet)
{
	static const u8 by_type[] = {
		[GSO_TYPE_NONE] = WIRENIC_TX_TSO_PACKETS, /* TCP that was cut to fit wire-mtu */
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

static __always_inline void wirenic_tx_count_offloads(u64_stats_t *counter,
						      const struct wirenic_packet *packet)
{
	const struct gso_request *request = &packet->request;
	enum gso_action action = packet->cut.action;

	if (action == GSO_SEGMENT || request->type == GSO_TYPE_UFO) {
		wirenic_tx_count_gso(counter, packet);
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
	if (packet->skb && skb_is_nonlinear(packet->skb)) {
		u64_stats_add(&counter[WIRENIC_TX_SG_PACKETS], !!skb_shinfo(packet->skb)->nr_frags);
		u64_stats_add(&counter[WIRENIC_TX_FRAGLIST_PACKETS],
			      skb_has_frag_list(packet->skb));
	}
	if (unlikely(packet->dma_pieces))
		u64_stats_add(&counter[WIRENIC_TX_DMA_PIECES], packet->dma_pieces);
	u64_stats_add(&counter[WIRENIC_TX_VECTOR_FRAMES], packet->vector_frames);
	u64_stats_add(&counter[WIRENIC_TX_FRAMES], packet->frames);
	u64_stats_add(&counter[WIRENIC_TX_BYTES], packet->bytes);
}

/*
 * Reports the timestamp, updates BQL and the counters, and frees @descriptor, which
 * another CPU may reuse at once. @packet is NULL if no lane has begun the packet. @sent
 * says that all of its frames were made.
 */
static __always_inline void wirenic_tx_free_descriptor(struct wirenic_arbiter *arbiter,
						       struct wirenic_descriptor *descriptor,
						       const struct wirenic_packet *packet,
						       bool sent)
{
	struct wirenic_ring *ring = &arbiter->rings[descriptor->ring];
	struct sk_buff *skb = wirenic_source_skb(descriptor);

	if (skb && ring->txq)
		wirenic_stamp_report(arbiter->owner, skb, sent ? packet->sent_at : 0);

	spin_lock(&ring->lock);
	if (descriptor->summary.in_bql)
		netdev_tx_completed_queue(ring->txq, 1, skb->len);

	u64_stats_update_begin(&ring->stats.syncp);
	if (sent)
		u64_stats_inc(&ring->stats.counter[WIRENIC_TX_PACKETS]);
	if (packet && packet->frames)
		wirenic_tx_count_offloads(ring->stats.counter, packet);
	u64_stats_update_end(&ring->stats.syncp);

	wirenic_ring_put(ring, descriptor, descriptor, 1);
	spin_unlock(&ring->lock);
}

/*
 * Completes a packet of which all frames have been made. An XDP frame is freed through
 * @returns, unless that is NULL.
 */
void wirenic_tx_complete(struct wirenic_arbiter *arbiter, const struct wirenic_packet *packet,
			 struct xdp_frame_bulk *returns)
{
	struct wirenic_descriptor *descriptor = packet->descriptor;
	enum wirenic_descriptor_type type = descriptor->type;
	struct xdp_frame *xdpf = descriptor->xdpf;

	wirenic_tx_free_descriptor(arbiter, descriptor, packet, true);
	if (likely(type == WIRENIC_TYPE_SKB))
		napi_consume_skb(packet->skb, 1);
	else if (type == WIRENIC_TYPE_XSK)
		wirenic_xsk_complete(descriptor);
	else if (returns)
		xdp_return_frame_bulk(xdpf, returns);
	else
		xdp_return_frame(xdpf);
}

/* Completes all the XDP frames of @burst, taking the ring's lock only once. */
void wirenic_tx_complete_burst(struct wirenic_arbiter *arbiter, const struct wirenic_burst *burst,
			       struct xdp_frame_bulk *returns)
{
	struct wirenic_ring *ring = &arbiter->rings[burst->first->ring];
	u64_stats_t *counter = ring->stats.counter;
	struct wirenic_descriptor *descriptor;

	burst->last->node.next = NULL;
	llist_for_each_entry(descriptor, &burst->first->node, node)
		xdp_return_frame_bulk(descriptor->xdpf, returns);

	spin_lock(&ring->lock);
	u64_stats_update_begin(&ring->stats.syncp);
	u64_stats_add(&counter[WIRENIC_TX_PACKETS], burst->count);
	u64_stats_add(&counter[WIRENIC_TX_FRAMES], burst->count);
	u64_stats_add(&counter[WIRENIC_TX_VECTOR_FRAMES], burst->vector_frames);
	u64_stats_add(&counter[WIRENIC_TX_BYTES], burst->bytes);
	u64_stats_update_end(&ring->stats.syncp);
	wirenic_ring_put(ring, burst->first, burst->last, burst->count);
	spin_unlock(&ring->lock);
}

/* Drops a posted packet. @packet is NULL if no lane has begun it. BH must be disabled. */
void wirenic_tx_drop(struct wirenic_arbiter *arbiter, struct wirenic_descriptor *descriptor,
		     const struct wirenic_packet *packet, enum wirenic_event why)
{
	const struct wirenic_descriptor saved = *descriptor;
	unsigned int len = wirenic_source_len(descriptor);
	struct wirenic *wn = arbiter->owner;

	wirenic_tx_free_descriptor(arbiter, descriptor, packet, false);
	if (saved.type == WIRENIC_TYPE_SKB) {
		wirenic_drop_skb(wn, saved.skb, arbiter == &wn->tx ? why : WIRENIC_RX_DROP_LOWER);
		return;
	}

	wirenic_drop_frame(wn, len, why);
	if (saved.type == WIRENIC_TYPE_XDP)
		xdp_return_frame(saved.xdpf);
	else
		wirenic_xsk_complete(descriptor);
}

/* Frees @descriptor, and returns its skb for the caller to pass on unchanged. */
struct sk_buff *wirenic_tx_detach(struct wirenic_arbiter *arbiter,
				  struct wirenic_descriptor *descriptor)
{
	struct sk_buff *skb = descriptor->skb;

	wirenic_tx_free_descriptor(arbiter, descriptor, NULL, false);
	return skb;
}

/*
 * Removes the waiting descriptors that @xsk sent, or all of them if @xsk is NULL.
 * Returns them as a list with the newest first.
 */
static struct llist_node *wirenic_ring_take_waiting(struct wirenic_ring *ring,
						    const struct wirenic_xsk *xsk)
{
	struct wirenic_descriptor *descriptor, *next;
	struct llist_node *waiting;
	LLIST_HEAD(taken);

	spin_lock_bh(&ring->lock);
	waiting = ring->waiting;
	ring->waiting = NULL;
	ring->waiting_end = &ring->waiting;
	llist_for_each_entry_safe(descriptor, next, waiting, node) {
		if (wirenic_descriptor_is_of(descriptor, xsk))
			__llist_add(&descriptor->node, &taken);
		else
			wirenic_ring_append(ring, descriptor);
	}
	spin_unlock_bh(&ring->lock);
	return taken.first;
}

/*
 * Drops the packets that wait in the rings: those that @xsk sent, or all if it is NULL.
 * The caller has called wirenic_arbiter_hold().
 */
void wirenic_tx_flush(struct wirenic_arbiter *arbiter, const struct wirenic_xsk *xsk)
{
	struct wirenic_descriptor *descriptor, *next;
	struct llist_node *taken;
	unsigned int i;

	for (i = 0; i < arbiter->ring_count; i++) {
		/* Repeat, because each drop can move a packet from the backlog into the ring. */
		while ((taken = wirenic_ring_take_waiting(&arbiter->rings[i], xsk))) {
			local_bh_disable();
			llist_for_each_entry_safe(descriptor, next, taken, node)
				wirenic_tx_drop(arbiter, descriptor, NULL, WIRENIC_TX_DROP_FLUSHED);
			local_bh_enable();
			cond_resched();
		}
	}
}
