// SPDX-License-Identifier: GPL-2.0
/*
 * An uplink's transmit side: turning its frames into the skbs that the stack would have
 * built for the lower device, and sending them.
 */
#include <linux/etherdevice.h>
#include <net/mpls.h>
#include <net/tcp.h>

#include "rx/layout.h"
#include "uplink/uplink.h"

static netdev_features_t wirenic_lower_features(const struct net_device *lower,
						const struct sk_buff *skb)
{
	netdev_features_t features = READ_ONCE(lower->features);

	if (skb->encapsulation)
		features = netdev_intersect_features(features, lower->hw_enc_features);
	if (skb_vlan_tagged(skb))
		features = netdev_intersect_features(features, lower->vlan_features);
	if (eth_p_mpls(skb->protocol))
		features = netdev_intersect_features(features, lower->mpls_features);
	return features;
}

/* Changes @request to leave the VLAN tag, and if possible the checksum, to the lower device. */
void wirenic_uplink_delegate(const struct wirenic_queue *queue,
			     const struct wirenic_descriptor *descriptor,
			     struct gso_request *request)
{
	const struct sk_buff *skb = wirenic_source_skb(descriptor);

	/* The audit, captures and tx-fault all need finished frames. */
	if (!skb || queue->slow_paths & WIRENIC_OBSERVED)
		return;

	request->vlan_proto = 0;
	if (request->csum_start + request->csum_offset < GSO_LIMIT_HEADER &&
	    wirenic_can_checksum(wirenic_lower_features(queue->owner->lower, skb),
				 descriptor->summary.ip_version, descriptor->summary.simple_csum))
		request->flags |= GSO_F_DEFER_CSUM;
}

/* Header offsets, which are the same in all frames of a packet */
struct wirenic_offsets {
	int network;
	unsigned int transport; /* of the outermost IP packet; 0 if there is none */
	unsigned int linear; /* bytes that must be linear, since drivers do not pull headers */
};

static struct wirenic_offsets wirenic_uplink_find_offsets(const struct gso_cut *cut,
							  const struct gso_frame *frame)
{
	struct wirenic_offsets at = { ETH_HLEN, gso_ip_payload(frame->data, frame->len).transport };
	unsigned int innermost = max(at.transport, cut->deferred_start);

	while (at.network + VLAN_HLEN <= min_t(u32, frame->len, GSO_LIMIT_HEADER) &&
	       eth_type_vlan(*(const __be16 *)(frame->data + at.network - sizeof(__be16))))
		at.network += VLAN_HLEN;

	at.linear = max_t(u32, innermost, at.network) +
		    max_t(u32, sizeof(struct tcphdr), cut->deferred_offset + sizeof(__sum16));
	at.linear = max(at.linear, cut->header_len);
	return at;
}

static noinline struct sk_buff *wirenic_uplink_copy_frame(struct wirenic_queue *queue,
							  const struct wirenic_batch *batch,
							  unsigned int linear)
{
	const struct wirenic_frame frame = wirenic_batch_frame(batch, batch->next);
	unsigned int shred = queue->settings->tx_shred;
	struct wirenic_shape shape = {
		.headroom = wirenic_headroom(queue),
		.head = max(linear, shred),
		.chunk = shred,
		/* Few drivers take a frag_list, and the core would flatten it. */
		.links = WIRENIC_LINKS_FRAGS_ONLY,
	};
	struct sk_buff *skb;

	skb = wirenic_layout_shaped(queue, &frame, &shape);
	if (skb && shred)
		wirenic_count_event(queue->owner, WIRENIC_TX_SHREDDED);
	return skb;
}

/* Makes an skb of the batch's next frame, with at least @linear bytes in its linear part. */
static struct sk_buff *wirenic_uplink_build_skb(struct wirenic_queue *queue,
						const struct wirenic_batch *batch,
						unsigned int linear)
{
	const struct wirenic_frame frame = wirenic_batch_frame(batch, batch->next);
	struct sk_buff *skb = NULL;

	if (frame.buffer.kind != WIRENIC_BUFFER_PAGE || queue->settings->tx_shred)
		return wirenic_uplink_copy_frame(queue, batch, linear);
	if (wirenic_may_alloc(queue, queue->settings))
		skb = wirenic_layout_linear(&frame);
	if (unlikely(!skb))
		wirenic_alloc_failed(queue);
	return skb;
}

/* As in software GSO, a frame inherits its packet's metadata, except what segmenting changes. */
static noinline void wirenic_uplink_set_metadata(struct sk_buff *skb,
						 const struct wirenic_packet *packet,
						 const struct wirenic_offsets *at)
{
	unsigned int tag_len = packet->request.vlan_proto ? VLAN_HLEN : 0;
	unsigned int csum_start = packet->cut.deferred_start;

	if (packet->skb) {
		skb_copy_header(skb, packet->skb);
		skb_headers_offset_update(skb,
					  skb_headroom(skb) + tag_len - skb_headroom(packet->skb));
		/* Only the first frame may move its flow to another queue. */
		packet->skb->ooo_okay = 0;
	}
	skb_gso_reset(skb);
	skb_set_queue_mapping(skb, 0);
	if (tag_len)
		__vlan_hwaccel_clear_tag(skb);

	skb->ip_summed = CHECKSUM_NONE;
#if IS_ENABLED(CONFIG_IP_SCTP)
	skb->csum_not_inet = 0;
#endif
	if (csum_start)
		skb_partial_csum_set(skb, csum_start, packet->cut.deferred_offset);
	/* skb->encapsulation requests an inner offload, so keep it only for an inner checksum. */
	if (csum_start <= at->transport)
		skb->encapsulation = 0;

	skb_reset_mac_header(skb);
	skb_set_network_header(skb, at->network);
	skb_reset_mac_len(skb);
	if (!csum_start || skb->encapsulation)
		skb_set_transport_header(skb, at->transport ?: at->network);
	if (eth_proto_is_802_3(eth_hdr(skb)->h_proto))
		skb->protocol = eth_hdr(skb)->h_proto;
	else if (!packet->skb)
		skb->protocol = htons(ETH_P_802_2);
}

/*
 * Makes the packet's socket the owner of a frame's skb too. The frame is still on this
 * host, so it must count against the socket's send buffer, and a qdisc may want to pace
 * it.
 */
static void wirenic_uplink_set_owner(struct sk_buff *skb, struct sk_buff *packet)
{
	void (*destructor)(struct sk_buff *skb) = packet->destructor;
	struct sock *sk = packet->sk;

	if (!sk || !destructor || destructor == sock_rfree || skb_sk_is_prefetched(packet))
		return;

	if (destructor == sock_edemux || destructor == sock_efree) {
		sock_hold(sk);
	} else if (sk_fullsock(sk) && sk_is_tcp(sk)) {
		if (skb_is_tcp_pure_ack(packet))
			skb_set_tcp_pure_ack(skb);
		/* TCP small queues need tcp_wfree(), which is not exported, so copy the pointer. */
		refcount_add(skb->truesize, &sk->sk_wmem_alloc);
	} else {
		skb_set_owner_w(skb, sk);
		return;
	}
	skb->sk = sk;
	skb->destructor = destructor;
}

/* Turns frames of @batch into skbs in queue->done while the budget lasts. Returns 0 or -ENOMEM. */
int wirenic_uplink_build_skbs(struct wirenic_queue *queue, struct wirenic_packet *packet,
			      struct wirenic_batch *batch)
{
	struct sk_buff *previous = NULL;
	struct wirenic_offsets at;

	if (batch->next == batch->count)
		return 0;

	at = wirenic_uplink_find_offsets(&packet->cut, &batch->frames[batch->next]);
	for (; batch->next != batch->count && queue->budget > 0; batch->next++, queue->budget--) {
		struct sk_buff *skb = wirenic_uplink_build_skb(queue, batch, at.linear);

		if (!skb)
			return -ENOMEM;
		/* With the same headroom, the previous skb's header offsets are right too. */
		if (previous && skb_headroom(skb) == skb_headroom(previous)) {
			skb_copy_header(skb, previous);
			skb->ooo_okay = 0;
		} else {
			wirenic_uplink_set_metadata(skb, packet, &at);
			skb->dev = queue->owner->lower;
		}
		if (packet->skb)
			wirenic_uplink_set_owner(skb, packet->skb);
		wirenic_add_done(queue, skb);
		previous = skb;
	}
	return 0;
}

void wirenic_uplink_deliver(struct wirenic_queue *queue)
{
	struct sk_buff *skb, *next;

	skb_list_walk_safe(queue->done, skb, next) {
		unsigned int len = skb->len;
		int result;

		skb_mark_not_on_list(skb);
		result = dev_queue_xmit(skb);
		if (net_xmit_eval(result))
			wirenic_drop_frame(queue->owner, len, WIRENIC_TX_DROP_LOWER);
	}
}
