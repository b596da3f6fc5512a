// SPDX-License-Identifier: GPL-2.0
/*
 * Times the driver beside the kernel's own code. Write one of
 *
 *	segment DEVICE KIND MSS SEGMENTS ROUNDS
 *	sum BYTES ROUNDS
 *
 * to the module parameter "bench", and read the samples back from it.
 */
#include <linux/module.h>
#include <net/gso.h>

#include "control/control.h"
#include "lane/lane.h"
#include "packet.h"

#define BYTES_PER_SAMPLE	SZ_64M
#define MAX_ROUNDS		100

static char samples[PAGE_SIZE];
static unsigned int samples_len;

static void record(const char *side, u64 ns, unsigned int count)
{
	u64 hundredths = div_u64(ns * 100, count);

	samples_len += scnprintf(samples + samples_len, sizeof(samples) - samples_len,
				 "%s %llu.%02llu\n", side, hundredths / 100, hundredths % 100);
}

struct subject {
	struct sk_buff *packet;
	struct net_device *sender;
	struct wirenic_lane *lane;
};

/* Takes a list of finished frames, and returns their number. */
typedef unsigned int (*take_frames)(struct sk_buff *frames, void *context);

/* Both consume a clone, as TCP hands one down, and return how many frames they made. */
static unsigned int segment_in_driver(const struct subject *subject, take_frames take,
				      void *context)
{
	struct sk_buff *skb = skb_clone(subject->packet, GFP_ATOMIC);
	struct net_device *dev = subject->sender;
	struct netdev_queue *queue = netdev_get_tx_queue(dev, 0);
	unsigned int frames = 0;
	bool more;

	if (!skb)
		return 0;
	skb->dev = dev;
	dev->netdev_ops->ndo_features_check(skb, dev, dev->features);
	__netif_tx_lock(queue, smp_processor_id());
	dev->netdev_ops->ndo_start_xmit(skb, dev);
	__netif_tx_unlock(queue);

	/* wirenic_lane_poll(), with @take in the stack's place */
	do {
		spin_lock(&subject->lane->queue.lock);
		wirenic_pool_set_cpu(subject->lane->queue.pool, smp_processor_id());
		wirenic_lane_begin_poll(subject->lane, NAPI_POLL_WEIGHT);
		do {
			more = wirenic_lane_process_batch(subject->lane);
			frames += take(subject->lane->queue.done, context);
		} while (more);
		wirenic_pool_set_cpu(subject->lane->queue.pool, -1);
		spin_unlock(&subject->lane->queue.lock);
	} while (!subject->lane->queue.budget);
	return frames;
}

static unsigned int segment_in_stack(const struct subject *subject, take_frames take,
				     void *context)
{
	struct sk_buff *skb = skb_clone(subject->packet, GFP_ATOMIC);
	struct sk_buff *frames;

	if (!skb)
		return 0;
	/* That end's offloads are off, so that a tunnel's outer checksum is finished too. */
	skb->dev = subject->lane->queue.owner->dev;
	frames = skb_gso_segment(skb, NETIF_F_SG);
	napi_consume_skb(skb, 1);
	return IS_ERR(frames) ? 0 : take(frames, context);
}

static unsigned int free_frames(struct sk_buff *frames, void *unused)
{
	struct sk_buff *skb, *next;
	unsigned int count = 0;

	skb_list_walk_safe(frames, skb, next) {
		skb_mark_not_on_list(skb);
		napi_consume_skb(skb, 1);
		count++;
	}
	return count;
}

static unsigned int keep_frames(struct sk_buff *frames, void *queue)
{
	struct sk_buff *skb, *next;

	skb_list_walk_safe(frames, skb, next)
		__skb_queue_tail(queue, skb);
	return 0;
}

static bool same_frame(struct sk_buff *ours, struct sk_buff *theirs)
{
	skb_push(ours, ETH_HLEN);
	return theirs->ip_summed != CHECKSUM_PARTIAL && ours->len == theirs->len &&
	       !skb_linearize(ours) && !skb_linearize(theirs) &&
	       !memcmp(ours->data, theirs->data, ours->len);
}

static bool outputs_agree(const struct subject *subject)
{
	struct sk_buff_head ours, theirs;
	bool agree;

	__skb_queue_head_init(&ours);
	__skb_queue_head_init(&theirs);
	local_bh_disable();
	segment_in_driver(subject, keep_frames, &ours);
	segment_in_stack(subject, keep_frames, &theirs);
	local_bh_enable();

	agree = skb_queue_len(&ours) == skb_queue_len(&theirs);
	while (agree && !skb_queue_empty(&ours)) {
		agree = same_frame(skb_peek(&ours), skb_peek(&theirs));
		consume_skb(__skb_dequeue(&ours));
		consume_skb(__skb_dequeue(&theirs));
	}
	__skb_queue_purge(&ours);
	__skb_queue_purge(&theirs);
	return agree;
}

static int time_segmenting(const char *side, const struct subject *subject,
			   unsigned int (*segment)(const struct subject *, take_frames, void *))
{
	unsigned int i, packets = BYTES_PER_SAMPLE / subject->packet->len, frames = 0;
	u64 ns;

	local_bh_disable();
	ns = ktime_get_ns();
	for (i = 0; i < packets; i++)
		frames += segment(subject, free_frames, NULL);
	ns = ktime_get_ns() - ns;
	local_bh_enable();
	cond_resched();

	if (frames != packets * skb_shinfo(subject->packet)->gso_segs)
		return -EBADMSG;
	record(side, ns, frames);
	return 0;
}

static int bench_segment(const char *name, const char *kind, unsigned int mss,
			 unsigned int segments, unsigned int rounds)
{
	struct subject subject = { .sender = __dev_get_by_name(&init_net, name) };
	const struct wirenic *wn, *peer;
	int err = 0;

	if (!subject.sender || !netif_is_wirenic(subject.sender))
		return -ENODEV;
	wn = netdev_priv(subject.sender);
	peer = rtnl_dereference(wn->peer);
	if (!peer || !netif_carrier_ok(subject.sender))
		return -ENETDOWN;
	if (!mss || segments < 2 || (u64)mss * segments > GSO_MAX_SIZE)
		return -ERANGE;

	subject.lane = wirenic_lane_of(rtnl_dereference(peer->ingress)->inbox[0]);
	subject.packet = bench_packet(kind, mss, segments);
	if (!subject.packet)
		return -ENOMEM;

	if (!outputs_agree(&subject))
		err = -EBADMSG;
	while (!err && rounds--)
		err = time_segmenting("ours", &subject, segment_in_driver) ?:
		      time_segmenting("peer", &subject, segment_in_stack);
	consume_skb(subject.packet);
	return err;
}

static int bench_sum(unsigned int len, unsigned int rounds)
{
	unsigned int i, calls = BYTES_PER_SAMPLE / len;
	u8 *data = kmalloc(len, GFP_KERNEL);
	struct wirenic_simd simd;
	__wsum theirs = 0;
	u32 ours = 0;

	if (!data)
		return -ENOMEM;
	get_random_bytes(data, len);

	while (rounds--) {
		u64 start = ktime_get_ns();
		enum gso_isa isa = wirenic_simd_begin(&simd, len);

		for (i = 0; i < calls; i++)
			ours = gso_sum(isa, data, len);
		wirenic_simd_end(&simd, isa);
		record("ours", ktime_get_ns() - start, calls);

		start = ktime_get_ns();
		for (i = 0; i < calls; i++)
			theirs = csum_partial(data, len, 0);
		record("peer", ktime_get_ns() - start, calls);
	}
	kfree(data);
	return ours == (__force u16)~csum_fold(theirs) ? 0 : -EBADMSG;
}

static int run(const char *request, const struct kernel_param *param)
{
	unsigned int size, segments, rounds;
	char name[IFNAMSIZ], kind[8];
	int err = -EINVAL;

	samples_len = 0;
	samples[0] = '\0';
	if (sscanf(request, "sum %u %u", &size, &rounds) == 2 && size && rounds <= MAX_ROUNDS)
		return bench_sum(size, rounds);

	if (sscanf(request, "segment %15s %7s %u %u %u", name, kind, &size, &segments,
		   &rounds) == 5 && rounds <= MAX_ROUNDS) {
		rtnl_lock();
		err = bench_segment(name, kind, size, segments, rounds);
		rtnl_unlock();
	}
	return err;
}

static int show(char *buffer, const struct kernel_param *param)
{
	return strscpy(buffer, samples, PAGE_SIZE);
}

static const struct kernel_param_ops run_ops = { .set = run, .get = show };
module_param_cb(bench, &run_ops, NULL, 0600);
