// SPDX-License-Identifier: GPL-2.0
/*
 * Transmitting for XDP_TX and ndo_xdp_xmit. As in hardware drivers, XDP frames take
 * descriptors of the ring, but BQL does not count them.
 */
#include "tx/ring.h"
#include "tx/steer.h"

/*
 * Returns how many frames it consumed, including malformed ones, which it drops. The
 * caller holds the ring's lock.
 */
static int wirenic_xdp_post_frames(struct wirenic_ring *ring, const struct wirenic_inboxes *inboxes,
				   struct xdp_frame **frames, int count)
{
	struct wirenic *wn = ring->arbiter->owner;
	struct gso_inspection inspection;
	struct gso_request request;
	int i;

	wirenic_describe_frame_common(wn, &request);
	for (i = 0; i < count && !wirenic_ring_is_full(ring); i++) {
		struct wirenic_descriptor *descriptor = wirenic_ring_next(ring);

		descriptor->xdpf = frames[i];
		descriptor->ring = ring->index;
		descriptor->type = WIRENIC_TYPE_XDP;
		request.len = wirenic_xdp_frame_len(frames[i]);
		if (likely(wirenic_steer_and_audit(inboxes, &request, descriptor, &inspection))) {
			wirenic_ring_post_next(ring);
			continue;
		}
		wirenic_drop_frame(wn, request.len, wirenic_drop_event(inspection.status));
		xdp_return_frame(frames[i]);
	}
	return i;
}

/*
 * Sends @frames on the ring that @index selects, modulo the number of queues. Returns
 * how many it consumed. XDP has no queue to wait in, so the others are counted as
 * dropped, and the caller must free them.
 */
int wirenic_tx_xdp(struct wirenic *wn, unsigned int index, struct xdp_frame **frames, int count)
{
	struct wirenic_ring *ring = &wn->tx.rings[index % READ_ONCE(wn->dev->real_num_tx_queues)];
	const struct wirenic_inboxes *inboxes;
	int taken = 0, i;

	spin_lock(&ring->lock);
	inboxes = wirenic_dereference(wn->tx.inboxes);
	if (inboxes)
		taken = wirenic_xdp_post_frames(ring, inboxes, frames, count);
	wirenic_doorbell(ring);
	spin_unlock(&ring->lock);

	atomic64_add(taken, &wn->events[WIRENIC_TX_XDP_FRAMES]);
	for (i = taken; i < count; i++)
		wirenic_drop_frame(wn, wirenic_xdp_frame_len(frames[i]),
				   inboxes ? WIRENIC_TX_DROP_RING_FULL :
					     WIRENIC_TX_DROP_NO_CARRIER);
	return taken;
}

int wirenic_xdp_xmit(struct net_device *dev, int count, struct xdp_frame **frames, u32 flags)
{
	if (flags & ~XDP_XMIT_FLAGS_MASK)
		return -EINVAL;
	if (!netif_running(dev) || !netif_carrier_ok(dev))
		return -ENETDOWN;
	/* Kernels that have xdp_features refuse the frames earlier. */
	if (!wirenic_takes_redirects(netdev_priv(dev)))
		return -ENXIO;
	return wirenic_tx_xdp(netdev_priv(dev), smp_processor_id(), frames, count);
}
