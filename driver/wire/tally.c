// SPDX-License-Identifier: GPL-2.0
/*
 * Counts the kinds of frame that a sweep's ends carry, and keeps the last ones. A capture would not
 * do: the links come and go during a run, and the test may want the end's one capture for itself.
 */
#include "gso/traffic.h"
#include "wire/tally.h"

const char *const wirenic_wire_counter_names[WIRENIC_WIRE_COUNTERS] = {
	[WIRENIC_WIRE_HOUSEKEEPING]	= "wire_housekeeping_frames",
	[WIRENIC_WIRE_FRAMES]		= "wire_frames",
	[WIRENIC_WIRE_SHORT]		= "wire_short_frames",
	[WIRENIC_WIRE_LONG]		= "wire_long_frames",
	[WIRENIC_WIRE_TUNNEL]		= "wire_tunnel_frames",
	[WIRENIC_WIRE_VLAN]		= "wire_vlan_frames",
	[WIRENIC_WIRE_FRAGMENT]		= "wire_fragment_frames",
	[WIRENIC_WIRE_XDP]		= "wire_xdp_frames",
};

int wirenic_tally_init(struct wirenic_tally *tally, bool keep_frames)
{
	spin_lock_init(&tally->lock);
	if (!keep_frames)
		return 0;
	tally->frames = kvcalloc(WIRENIC_KEPT_FRAMES, sizeof(*tally->frames), GFP_KERNEL_ACCOUNT);
	return tally->frames ? 0 : -ENOMEM;
}

void wirenic_tally_exit(struct wirenic_tally *tally)
{
	kvfree(tally->frames);
}

/* @receiver is the queue that lays the frame out, or NULL if that is no queue of the sweep's. */
static void wirenic_tally_count(struct wirenic_tally *tally, struct gso_traffic traffic,
				unsigned int len, const struct wirenic_queue *receiver)
{
	atomic64_t *counter = tally->counter;

	if (traffic.housekeeping) {
		atomic64_inc(&counter[WIRENIC_WIRE_HOUSEKEEPING]);
		return;
	}
	atomic64_inc(&counter[WIRENIC_WIRE_FRAMES]);
	if (receiver && len > WIRENIC_LONG_FRAME)
		atomic64_inc(&counter[WIRENIC_WIRE_LONG]);
	if (receiver && receiver->prog)
		atomic64_inc(&counter[WIRENIC_WIRE_XDP]);
	if (traffic.tunnel)
		atomic64_inc(&counter[WIRENIC_WIRE_TUNNEL]);
	if (traffic.vlan)
		atomic64_inc(&counter[WIRENIC_WIRE_VLAN]);
	if (traffic.fragment)
		atomic64_inc(&counter[WIRENIC_WIRE_FRAGMENT]);
}

static void wirenic_tally_keep(struct wirenic_tally *tally, const struct net_device *dev,
			       const u8 *data, unsigned int len, bool received)
{
	struct wirenic_kept_frame *frame;

	spin_lock_bh(&tally->lock);
	frame = &tally->frames[tally->frames_seen++ % WIRENIC_KEPT_FRAMES];
	frame->time = ktime_get_real_ns();
	frame->len = len;
	frame->netns = dev_net(dev)->ns.inum;
	strscpy_pad(frame->name, dev->name, sizeof(frame->name));
	frame->outgoing = !received;
	frame->kept = min_t(unsigned int, len, WIRENIC_KEPT_BYTES);
	memcpy(frame->bytes, data, frame->kept);
	spin_unlock_bh(&tally->lock);
}

/* @data is NULL for a frame that was written to no buffer, whose kind is therefore unknown. */
void wirenic_tally_frame(const struct wirenic_queue *queue, const u8 *data, unsigned int len)
{
	const struct wirenic *sender = wirenic_sender(queue), *end = queue->owner;
	struct wirenic_tally *tally = wirenic_dereference(end->tally);
	bool received = tally && !wirenic_is_egress(queue);
	struct gso_traffic traffic = {};

	if (!tally) {
		end = sender;
		tally = wirenic_dereference(end->tally);
	}
	if (!tally)
		return;

	if (data)
		traffic = gso_traffic_of(data, len, &sender->ports);
	wirenic_tally_count(tally, traffic, len, received && data ? queue : NULL);
	if (data && tally->frames)
		wirenic_tally_keep(tally, end->dev, data, len, received);
}

/* Called before the frame is padded. wirenic_tally_frame() sees it afterwards. */
void wirenic_tally_short_frame(const struct wirenic_queue *queue, const struct gso_frame *frame)
{
	struct wirenic_tally *tally = wirenic_dereference(queue->owner->tally);

	if (tally && !gso_traffic_of(frame->data, frame->len,
				     &wirenic_sender(queue)->ports).housekeeping)
		atomic64_inc(&tally->counter[WIRENIC_WIRE_SHORT]);
}

void wirenic_tally_forget_frames(struct wirenic_tally *tally)
{
	spin_lock_bh(&tally->lock);
	tally->frames_seen = 0;
	spin_unlock_bh(&tally->lock);
}

/* Copies the frame that is @index places after the oldest. Returns false if there is none. */
bool wirenic_tally_get_frame(struct wirenic_tally *tally, unsigned long index,
			     struct wirenic_kept_frame *frame)
{
	unsigned long kept;

	spin_lock_bh(&tally->lock);
	kept = min_t(unsigned long, tally->frames_seen, WIRENIC_KEPT_FRAMES);
	if (index < kept)
		*frame = tally->frames[(tally->frames_seen - kept + index) % WIRENIC_KEPT_FRAMES];
	spin_unlock_bh(&tally->lock);
	return index < kept;
}
