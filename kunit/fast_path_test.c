// SPDX-License-Identifier: GPL-2.0
/*
 * Under every setting, the data path's fast paths give the skbs that the slow path
 * gives. So a row of uapi/settings.h that fails to rule one out fails here.
 */
#include <linux/etherdevice.h>
#include <linux/jhash.h>
#include <net/tcp.h>

#include "core/settings.h"
#include "packet.h"
#include "pair.h"

#define PATIENCE	(60 * HZ)
#define LOOKS_LEN	256
/* Longer than some frames' headers, and shorter than other frames */
#define MIDDLING	200U

static const struct setting {
	const char *name;
	int attribute;
	u32 min;
	u32 max;
	u32 initial;
	const char *field;
} settings[] = {
#define WIRENIC_SETTING(field, attribute, key, min, max, initial, ...) \
	{ key, attribute, min, max, initial, #field },
#include "uapi/settings.h"
};

KUNIT_ARRAY_PARAM_DESC(setting, settings, name);

/*
 * For the whole copy, with and without padding; and for a batch or a run of segments.
 * The run fits one page: a longer one takes larger pages sooner than single frames do.
 */
static const struct packet from_stack[] = {
	{ .seed = 1, .protocol = IPPROTO_UDP, .payload_len = 1 },
	{ .seed = 2, .protocol = IPPROTO_TCP, .payload_len = 1100, .tcp_flags = TCPHDR_PSH },
	{ .seed = 3, .protocol = IPPROTO_UDP, .payload_len = 301, .ip.v6 = true },
	{ .seed = 4, .protocol = IPPROTO_UDP, .payload_len = 99, .tunnel = VXLAN },
	{ .seed = 5, .protocol = IPPROTO_UDP, .payload_len = 900, .cut = SEGMENTS, .mss = 250 },
	{
		.seed = 6, .protocol = IPPROTO_TCP, .payload_len = 2500, .tcp_flags = TCPHDR_PSH,
		.cut = SEGMENTS, .mss = 400,
	},
};

/* For a burst: frames of several flows, in buffers of two sizes */
static const struct packet from_xdp[] = {
	{ .seed = 7, .protocol = IPPROTO_UDP, .payload_len = 2 },
	{ .seed = 8, .protocol = IPPROTO_UDP, .payload_len = 9 },
	{ .seed = 9, .protocol = IPPROTO_ICMP, .payload_len = 5 },
	{ .seed = 10, .protocol = IPPROTO_UDP, .payload_len = 1100, .ip.v6 = true },
};

static struct packet written(const struct packet *description)
{
	struct packet p = *description;

	packet_write(&p);
	ether_addr_copy(p.bytes, receiver->dev_addr);
	return p;
}

static struct xdp_frame *xdp_frame_of(struct kunit *test, const struct packet *description)
{
	static struct xdp_rxq_info rxq = { .mem.type = MEM_TYPE_PAGE_ORDER0 };
	struct packet p = written(description);
	struct page *page = alloc_page(GFP_KERNEL);
	struct xdp_buff xdp;

	KUNIT_ASSERT_NOT_NULL(test, page);
	xdp_init_buff(&xdp, PAGE_SIZE, &rxq);
	xdp_prepare_buff(&xdp, page_address(page), XDP_PACKET_HEADROOM, p.len, false);
	memcpy(xdp.data, p.bytes, p.len);
	return xdp_convert_buff_to_frame(&xdp);
}

/* All is posted before the first poll and nothing is handed back, so the polls repeat. */
static void send_all(struct kunit *test)
{
	const struct net_device_ops *ops = sender->netdev_ops;
	struct xdp_frame *frames[ARRAY_SIZE(from_xdp)];
	struct sk_buff *skbs[ARRAY_SIZE(from_stack)];
	int i, taken;

	for (i = 0; i < ARRAY_SIZE(skbs); i++) {
		struct packet p = written(&from_stack[i]);

		skbs[i] = packet_skb(test, &p);
		skbs[i]->dev = sender;
	}
	for (i = 0; i < ARRAY_SIZE(frames); i++)
		frames[i] = xdp_frame_of(test, &from_xdp[i]);

	netif_tx_lock_bh(sender);
	for (i = 0; i < ARRAY_SIZE(skbs); i++)
		ops->ndo_start_xmit(skbs[i], sender);
	taken = ops->ndo_xdp_xmit(sender, ARRAY_SIZE(frames), frames, 0);
	netif_tx_unlock_bh(sender);
	KUNIT_ASSERT_EQ(test, taken, ARRAY_SIZE(frames));
}

static unsigned int frames_received(void)
{
	unsigned int frames = 0;
	struct sk_buff *skb;

	spin_lock_irq(&received.lock);
	skb_queue_walk(&received, skb)
		frames += skb_shinfo(skb)->gso_segs ?: 1;
	spin_unlock_irq(&received.lock);
	return frames;
}

/* A lane that waits for memory has neither a poll due nor, for XDP's frames, bytes in BQL. */
static void wait_for_all(struct kunit *test)
{
	unsigned long deadline = jiffies + PATIENCE;
	u64 packets = 0, frames = 0;

	do {
		KUNIT_ASSERT_TRUE_MSG(test, time_before(jiffies, deadline), "the link is stuck");
		pair_settle(test);
		packets += pair_take(test, sender, "tx_packets") +
			   pair_take(test, sender, "tx_drop_too_big") +
			   pair_take(test, sender, "tx_drop_dma");
		frames += pair_take(test, sender, "tx_frames");
		cond_resched();
	} while (packets < ARRAY_SIZE(from_stack) + ARRAY_SIZE(from_xdp) ||
		 frames_received() < frames);
}

/* Setting a value again starts the random sequences again. */
static void receive_by(struct kunit *test, unsigned int slow_paths, u32 value,
		       struct sk_buff_head *result)
{
	const struct setting *setting = test->param_value;

	/* With these, the sender would take no frames from XDP. */
	if (setting->attribute != IFLA_WIRENIC_XDP_LACKS &&
	    setting->attribute != IFLA_WIRENIC_XDP_TARGET_NEEDS_PROG)
		pair_set(test, sender, setting->attribute, value);
	pair_set(test, receiver, setting->attribute, value);
	WRITE_ONCE(wirenic_forced_slow_paths, slow_paths);
	send_all(test);
	wait_for_all(test);
	WRITE_ONCE(wirenic_forced_slow_paths, 0);
	__skb_queue_head_init(result);
	skb_queue_splice_init(&received, result);
}

static u32 hash_of_bytes(const struct sk_buff *skb)
{
	struct wirenic_cursor cursor;
	unsigned int offset, len, i;
	u32 hash = jhash(skb_mac_header(skb), ETH_HLEN, 0);

	wirenic_cursor_init(&cursor, skb);
	for (offset = 0; offset < skb->len; offset += len) {
		const u8 *piece = wirenic_cursor_seek(&cursor, offset, &len);

		for (i = 0; i < len; i++)
			hash = jhash_1word(piece[i], hash);
	}
	return hash;
}

static u32 checksum_field(const struct sk_buff *skb)
{
	if (skb->ip_summed == CHECKSUM_COMPLETE)
		return (__force u32)csum_fold(skb->csum);
	return (__force u32)skb->csum;
}

/* So that a field which looks_of() does not name, such as the mark, is compared too */
static u32 hash_of_fields(const struct sk_buff *skb)
{
	struct sk_buff copy;

	memcpy(&copy.headers, &skb->headers, sizeof(copy.headers));
	/* Equal sums can have different bits, and any CPU may run the poll. */
	copy.csum = 0;
	copy.alloc_cpu = 0;
	return jhash(&copy.headers, sizeof(copy.headers), 0);
}

/* All that the stack can tell of @skb, as text, so that a failure shows what differs */
static const char *looks_of(struct kunit *test, const struct sk_buff *skb)
{
	const struct skb_shared_info *shinfo = skb_shinfo(skb);
	char *text = kunit_kmalloc(test, LOOKS_LEN, GFP_KERNEL);
	struct census census = take_census(skb);
	int len;

	KUNIT_ASSERT_NOT_NULL(test, text);
	len = scnprintf(text, LOOKS_LEN, "len %u bytes %x protocol %x pkt_type %u ", skb->len,
			hash_of_bytes(skb), ntohs(skb->protocol), skb->pkt_type);
	len += scnprintf(text + len, LOOKS_LEN - len, "csum %u %x %u encapsulation %u ",
			 skb->ip_summed, checksum_field(skb), skb->csum_level, skb->encapsulation);
	len += scnprintf(text + len, LOOKS_LEN - len, "hash %x %u queue %u gso %x %u %u ",
			 skb->hash, skb->l4_hash, skb->queue_mapping, shinfo->gso_type,
			 shinfo->gso_size, shinfo->gso_segs);
	len += scnprintf(text + len, LOOKS_LEN - len, "head %u %u at %lu frag %u pool %u ",
			 skb_headroom(skb), skb_headlen(skb), (unsigned long)skb->data % 64,
			 skb->head_frag, skb->pp_recycle);
	len += scnprintf(text + len, LOOKS_LEN - len, "other fields %x stamped %u ",
			 hash_of_fields(skb), !!shinfo->hwtstamps.hwtstamp);
	scnprintf(text + len, LOOKS_LEN - len, "members %u frags %u longest %u truesize %u",
		  census.members, census.frags, census.longest, skb->truesize);
	return text;
}

static void compare_paths(struct kunit *test, u32 value)
{
	struct sk_buff_head fast, slow;

	receive_by(test, 0, value, &fast);
	receive_by(test, WIRENIC_NO_FAST_PATH | WIRENIC_OBSERVED, value, &slow);
	KUNIT_EXPECT_GT(test, skb_queue_len(&slow), 0);
	KUNIT_EXPECT_EQ_MSG(test, skb_queue_len(&fast), skb_queue_len(&slow), "with %u", value);
	while (!skb_queue_empty(&fast) && !skb_queue_empty(&slow)) {
		const char *fast_looks = looks_of(test, keep(test, __skb_dequeue(&fast)));
		const char *slow_looks = looks_of(test, keep(test, __skb_dequeue(&slow)));

		KUNIT_EXPECT_STREQ_MSG(test, fast_looks, slow_looks, "with %u", value);
	}
	__skb_queue_purge(&fast);
	__skb_queue_purge(&slow);
}

/* Every value of a choice or a switch. Of a number, both limits and one between. */
static void compare_values(struct kunit *test)
{
	const struct setting *setting = test->param_value;
	u32 value, least = setting->min;

	if (setting->attribute == IFLA_WIRENIC_DMA && IS_ENABLED(CONFIG_UML))
		kunit_skip(test, "User-Mode Linux has no DMA");
	/* With 1, nothing would arrive. */
	if (setting->attribute == IFLA_WIRENIC_ALLOC_FAIL)
		least = 5;
	if (setting->attribute == IFLA_WIRENIC_MAX_MTU)
		least = sender->mtu;

	if (setting->max <= WIRENIC_RX_LAYOUT_RANDOM) {
		for (value = least; value <= setting->max; value++)
			compare_paths(test, value);
	} else {
		bool fits_middling = least < MIDDLING && setting->max > MIDDLING;

		compare_paths(test, least);
		compare_paths(test, fits_middling ? MIDDLING : least + 1);
		compare_paths(test, setting->max);
	}

	pair_set(test, sender, setting->attribute, setting->initial);
	pair_set(test, receiver, setting->attribute, setting->initial);
	/* XDP's frames carry seeds for checksums, which an audit objects to. */
	pair_take(test, sender, "audit_bad_frame");
}

static void frames_are_the_same(struct kunit *test)
{
	compare_values(test);
}

/* Some settings, such as rx-chunk, mean nothing to a linear skb. */
static void split_frames_are_the_same(struct kunit *test)
{
	pair_set(test, receiver, IFLA_WIRENIC_RX_LAYOUT, WIRENIC_RX_LAYOUT_SPLIT);
	compare_values(test);
}

static void merged_packets_are_the_same(struct kunit *test)
{
	const struct setting *setting = test->param_value;

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO_HW), true);
	/* What is merged within a time depends on the machine, so this keeps its default. */
	if (setting->attribute == IFLA_WIRENIC_RX_GRO_USECS)
		compare_paths(test, setting->initial);
	else
		compare_values(test);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(frames_are_the_same, setting_gen_params),
	KUNIT_CASE_PARAM(split_frames_are_the_same, setting_gen_params),
	KUNIT_CASE_PARAM(merged_packets_are_the_same, setting_gen_params),
	{}
};

static struct kunit_suite suite = PAIR_SUITE("fast_path", cases);

kunit_test_suite(suite);
