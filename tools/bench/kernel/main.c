// SPDX-License-Identifier: GPL-2.0
/*
 * Times the driver beside the kernel's own code. Write one of
 *
 *	segment DEVICE KIND MSS SEGMENTS ROUNDS
 *	sum BYTES ROUNDS
 *
 * to the parameter "run", and read the samples back from it.
 */
#include <linux/module.h>
#include <net/gso.h>

#include "lanes.h"
#include "packet.h"
#include "simd.h"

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

/* Both leave finished frames on @frames, and consume a clone, as TCP hands one down. */
static void segment_in_driver(const struct subject *subject, struct list_head *frames)
{
	struct sk_buff *skb = skb_clone(subject->packet, GFP_ATOMIC);
	struct net_device *dev = subject->sender;
	struct netdev_queue *queue = netdev_get_tx_queue(dev, 0);
	int used;

	if (!skb)
		return;
	skb->dev = dev;
	dev->netdev_ops->ndo_features_check(skb, dev, dev->features);
	__netif_tx_lock(queue, smp_processor_id());
	dev->netdev_ops->ndo_start_xmit(skb, dev);
	__netif_tx_unlock(queue);

	do {
		used = wirenic_lane_work(subject->lane, NAPI_POLL_WEIGHT);
		list_splice_tail_init(&subject->lane->done, frames);
	} while (used == NAPI_POLL_WEIGHT);
}

static void segment_in_stack(const struct subject *subject, struct list_head *frames)
{
	struct sk_buff *skb = skb_clone(subject->packet, GFP_ATOMIC);
	struct sk_buff *segments, *next;

	if (!skb)
		return;
	/* That end's offloads are off, so that a tunnel's outer checksum is finished too. */
	skb->dev = subject->lane->owner->dev;
	segments = skb_gso_segment(skb, NETIF_F_SG);
	napi_consume_skb(skb, 1);
	if (IS_ERR(segments))
		return;
	skb_list_walk_safe(segments, skb, next)
		list_add_tail(&skb->list, frames);
}

static void free_frames(struct list_head *frames)
{
	struct sk_buff *skb, *next;

	list_for_each_entry_safe(skb, next, frames, list) {
		skb_mark_not_on_list(skb);
		napi_consume_skb(skb, 1);
	}
	INIT_LIST_HEAD(frames);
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
	unsigned int segments = skb_shinfo(subject->packet)->gso_segs;
	struct sk_buff *our, *their;
	LIST_HEAD(theirs);
	LIST_HEAD(ours);
	bool agree;

	local_bh_disable();
	segment_in_driver(subject, &ours);
	segment_in_stack(subject, &theirs);
	agree = list_count_nodes(&ours) == segments && list_count_nodes(&theirs) == segments;
	their = list_first_entry(&theirs, struct sk_buff, list);
	list_for_each_entry(our, &ours, list) {
		agree = agree && same_frame(our, their);
		if (!agree)
			break;
		their = list_next_entry(their, list);
	}
	free_frames(&ours);
	free_frames(&theirs);
	local_bh_enable();
	return agree;
}

static void time_segmenting(const char *side, const struct subject *subject,
			    void (*segment)(const struct subject *, struct list_head *))
{
	unsigned int i, packets = BYTES_PER_SAMPLE / subject->packet->len;
	LIST_HEAD(frames);
	u64 start;

	local_bh_disable();
	start = ktime_get_ns();
	for (i = 0; i < packets; i++) {
		segment(subject, &frames);
		free_frames(&frames);
	}
	record(side, ktime_get_ns() - start, packets * skb_shinfo(subject->packet)->gso_segs);
	local_bh_enable();
	cond_resched();
}

static int bench_segment(const char *name, const char *kind, unsigned int mss,
			 unsigned int segments, unsigned int rounds)
{
	struct subject subject = { .sender = __dev_get_by_name(&init_net, name) };
	const struct wirenic *wn, *peer;
	int err = 0;

	if (!subject.sender || !subject.sender->rtnl_link_ops ||
	    strcmp(subject.sender->rtnl_link_ops->kind, WIRENIC_KIND))
		return -ENODEV;
	wn = netdev_priv(subject.sender);
	peer = rtnl_dereference(wn->peer);
	if (!peer || !netif_carrier_ok(subject.sender))
		return -ENETDOWN;
	if (!mss || segments < 2 || (u64)mss * segments > GSO_MAX_SIZE)
		return -ERANGE;

	subject.lane = rtnl_dereference(peer->ingress)->lane[0];
	subject.packet = bench_packet(kind, mss, segments);
	if (!subject.packet)
		return -ENOMEM;

	if (!outputs_agree(&subject))
		err = -EBADMSG;
	while (!err && rounds--) {
		time_segmenting("ours", &subject, segment_in_driver);
		time_segmenting("peer", &subject, segment_in_stack);
	}
	consume_skb(subject.packet);
	return err;
}

static int bench_sum(unsigned int len, unsigned int rounds)
{
	unsigned int i, calls = BYTES_PER_SAMPLE / len;
	u8 *data = kmalloc(len, GFP_KERNEL);
	__wsum theirs = 0;
	u32 ours = 0;

	if (!data)
		return -ENOMEM;
	get_random_bytes(data, len);

	while (rounds--) {
		u64 start = ktime_get_ns();
		enum gso_isa isa = wirenic_simd_begin(len);

		for (i = 0; i < calls; i++)
			ours = gso_sum(isa, data, len);
		wirenic_simd_end(isa);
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
	return sysfs_emit(buffer, "%s", samples);
}

static const struct kernel_param_ops run_ops = { .set = run, .get = show };
module_param_cb(run, &run_ops, NULL, 0600);

MODULE_DESCRIPTION("Benchmarks for wirenic");
MODULE_LICENSE("GPL");
