// SPDX-License-Identifier: GPL-2.0
/* The kernel's checksum contract: what each ip_summed means in each direction. */
#include <linux/crc32c.h>
#include <linux/netdevice.h>
#include <linux/sctp.h>
#include <net/checksum.h>

#include "buffer.h"

#define START	35
#define FIELD	6

/* In the byte order of the wire, and by no helper of the kernel's */
static u16 naive_checksum(const u8 *bytes, unsigned int len)
{
	u32 i, sum = 0;

	for (i = 0; i < len; i++)
		sum += i % 2 ? bytes[i] : bytes[i] << 8;
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return ~sum;
}

static void sums_cross_odd_boundaries(struct kunit *test)
{
	struct sk_buff *skb = sample(test);
	u8 *flat = flat_sample(test);
	unsigned int offset;

	for (offset = 0; offset < SAMPLE_LEN / 2; offset += 13) {
		unsigned int len = SAMPLE_LEN - offset - offset / 2;
		u16 expected = naive_checksum(noise + offset, len);
		__sum16 summed = csum_fold(skb_checksum(skb, offset, len, 0));
		__sum16 copied = csum_fold(skb_copy_and_csum_bits(skb, offset, flat, len));

		KUNIT_EXPECT_EQ(test, get_unaligned_be16(&summed), expected);
		KUNIT_EXPECT_EQ(test, get_unaligned_be16(&copied), expected);
		KUNIT_EXPECT_MEMEQ(test, flat, noise + offset, len);
	}
}

/* The field must be linear; what is summed need not be. */
static struct sk_buff *unfinished(struct kunit *test, struct sk_buff *skb, unsigned int field)
{
	KUNIT_ASSERT_TRUE(test, pskb_may_pull(skb, START + field + 4));
	KUNIT_ASSERT_TRUE(test, skb_partial_csum_set(skb, START, field));
	return skb;
}

static void transmit_partial_is_finished_by_help(struct kunit *test)
{
	struct sk_buff *original = unfinished(test, sample(test), FIELD);
	struct sk_buff *skb = clone_of(test, original);
	u8 *flat = flat_sample(test);

	/* Whatever the field holds is the seed. */
	put_unaligned_be16(naive_checksum(noise + START, SAMPLE_LEN - START), flat + START + FIELD);
	KUNIT_EXPECT_EQ(test, skb_checksum_help(skb), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_NONE);
	EXPECT_HOLDS(test, skb, flat, SAMPLE_LEN);
	EXPECT_SAMPLE(test, original);
}

static void transmit_help_never_writes_zero(struct kunit *test)
{
	struct sk_buff *skb = unfinished(test, sample(test), FIELD);

	/* The checksum for a seed of zero, taken as the seed, sums to zero. */
	memset(skb->data + START + FIELD, 0, 2);
	KUNIT_EXPECT_EQ(test, skb_checksum_help(skb), 0);
	KUNIT_EXPECT_EQ(test, skb_checksum_help(unfinished(test, skb, FIELD)), 0);
	KUNIT_EXPECT_EQ(test, get_unaligned_be16(skb->data + START + FIELD), 0xffff);
}

static void transmit_partial_waits_for_a_device_that_can(struct kunit *test)
{
	struct sk_buff *skb = unfinished(test, sample(test), FIELD);

	KUNIT_EXPECT_EQ(test, skb_csum_hwoffload_help(skb, NETIF_F_HW_CSUM), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_PARTIAL);
	EXPECT_SAMPLE(test, skb);
	KUNIT_EXPECT_EQ(test, skb_csum_hwoffload_help(skb, NETIF_F_SCTP_CRC), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_NONE);
}

static void transmit_crc32c_help(struct kunit *test)
{
	const unsigned int field = offsetof(struct sctphdr, checksum);
	struct sk_buff *skb = unfinished(test, sample(test), field);
	u8 *flat = flat_sample(test);

	skb->csum_not_inet = 1;
	memset(skb->data + START + field, 0, 4);
	memset(flat + START + field, 0, 4);
	put_unaligned_le32(~crc32c(~0, flat + START, SAMPLE_LEN - START), flat + START + field);

	KUNIT_EXPECT_EQ(test, skb_csum_hwoffload_help(skb, NETIF_F_SCTP_CRC), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_PARTIAL);
	KUNIT_EXPECT_EQ(test, skb_csum_hwoffload_help(skb, NETIF_F_HW_CSUM), 0);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_NONE);
	KUNIT_EXPECT_FALSE(test, skb_csum_is_sctp(skb));
	EXPECT_HOLDS(test, skb, flat, SAMPLE_LEN);
}

/* A forwarded packet's checksums are finished, and only COMPLETE has a sum to forget. */
static void transmit_other_states_need_no_work(struct kunit *test)
{
	static const u8 states[][2] = {
		{ CHECKSUM_NONE, CHECKSUM_NONE },
		{ CHECKSUM_UNNECESSARY, CHECKSUM_UNNECESSARY },
		{ CHECKSUM_COMPLETE, CHECKSUM_NONE },
		{ CHECKSUM_PARTIAL, CHECKSUM_PARTIAL },
	};
	struct sk_buff *skb = summed_sample(test);
	unsigned int i;

	KUNIT_EXPECT_EQ(test, skb_checksum_help(skb), 0);
	EXPECT_SAMPLE(test, skb);
	for (i = 0; i < ARRAY_SIZE(states); i++) {
		skb->ip_summed = states[i][0];
		skb_forward_csum(skb);
		KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, states[i][1]);
	}
}

static __wsum right_pseudo(struct sk_buff *skb, int proto)
{
	return ~csum_partial(noise, SAMPLE_LEN, 0);
}

static __wsum wrong_pseudo(struct sk_buff *skb, int proto)
{
	return csum_add(right_pseudo(skb, proto), (__force __wsum)1);
}

static bool accepted(struct sk_buff *skb, __wsum (*pseudo)(struct sk_buff *, int))
{
	return !skb_checksum_validate(skb, 0, pseudo);
}

static void receive_none_is_summed_in_software(struct kunit *test)
{
	struct sk_buff *skb = sample(test);

	KUNIT_EXPECT_FALSE(test, accepted(sample(test), wrong_pseudo));
	KUNIT_EXPECT_TRUE(test, accepted(skb, right_pseudo));
	/* The work is kept. */
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_COMPLETE);
	KUNIT_EXPECT_TRUE(test, skb->csum_complete_sw);
	EXPECT_SAMPLE(test, skb);
}

static void receive_complete_is_believed_when_it_fits(struct kunit *test)
{
	struct sk_buff *skb = summed_sample(test);

	KUNIT_EXPECT_FALSE(test, accepted(summed_sample(test), wrong_pseudo));
	KUNIT_EXPECT_EQ(test, skb_store_bits(skb, 0, OTHER, SAMPLE_LEN), 0);
	KUNIT_EXPECT_TRUE(test, accepted(skb, right_pseudo));
	KUNIT_EXPECT_FALSE(test, skb->csum_complete_sw);
}

static void receive_unnecessary_covers_csum_level_plus_one(struct kunit *test)
{
	unsigned int level, i;

	for (level = 0; level <= SKB_MAX_CSUM_LEVEL; level++) {
		struct sk_buff *skb = sample(test);

		for (i = 0; i <= level; i++)
			__skb_incr_checksum_unnecessary(skb);
		KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_UNNECESSARY);
		KUNIT_EXPECT_EQ(test, (int)skb->csum_level, level);
		for (i = 0; i <= level; i++)
			KUNIT_EXPECT_TRUE(test, accepted(skb, wrong_pseudo));
		KUNIT_EXPECT_FALSE(test, accepted(skb, wrong_pseudo));
	}
}

static void receive_partial_is_believed_up_to_its_start(struct kunit *test)
{
	struct sk_buff *skb = unfinished(test, sample(test), FIELD);

	KUNIT_EXPECT_TRUE(test, accepted(skb, wrong_pseudo));
	skb_pull_rcsum(skb, START);
	KUNIT_EXPECT_TRUE(test, accepted(skb, wrong_pseudo));
	skb_pull_rcsum(skb, 1);
	KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_NONE);
}

static void complete_follows_pull_and_push(struct kunit *test)
{
	struct sk_buff *skb = summed_sample(test);

	KUNIT_ASSERT_TRUE(test, pskb_may_pull(skb, 100));
	skb_pull_rcsum(skb, 62);
	EXPECT_HOLDS(test, skb, noise + 62, SAMPLE_LEN - 62);
	skb_push_rcsum(skb, 62);
	EXPECT_SAMPLE(test, skb);

	/* After an odd number of bytes the sum is left with its two bytes swapped. */
	skb_pull_rcsum(skb, 7);
	KUNIT_EXPECT_FALSE(test, same_sum(skb->csum, noise + 7, SAMPLE_LEN - 7));
	KUNIT_EXPECT_TRUE(test, same_sum(csum_shift(skb->csum, 7), noise + 7, SAMPLE_LEN - 7));
}

static void complete_follows_trim(struct kunit *test)
{
	struct sk_buff *skb = summed_sample(test);
	int len;

	for (len = SAMPLE_LEN; len > 0; len -= 37) {
		KUNIT_EXPECT_EQ(test, pskb_trim_rcsum(skb, len), 0);
		KUNIT_EXPECT_EQ(test, (int)skb->ip_summed, CHECKSUM_COMPLETE);
		EXPECT_HOLDS(test, skb, noise, len);
	}
}

KUNIT_ARRAY_PARAM_DESC(shape, shapes, name);

static struct kunit_case cases[] = {
	SHAPE_CASE(sums_cross_odd_boundaries),
	SHAPE_CASE(transmit_partial_is_finished_by_help),
	SHAPE_CASE(transmit_help_never_writes_zero),
	SHAPE_CASE(transmit_partial_waits_for_a_device_that_can),
	SHAPE_CASE(transmit_crc32c_help),
	SHAPE_CASE(transmit_other_states_need_no_work),
	SHAPE_CASE(receive_none_is_summed_in_software),
	SHAPE_CASE(receive_complete_is_believed_when_it_fits),
	SHAPE_CASE(receive_unnecessary_covers_csum_level_plus_one),
	SHAPE_CASE(receive_partial_is_believed_up_to_its_start),
	SHAPE_CASE(complete_follows_pull_and_push),
	SHAPE_CASE(complete_follows_trim),
	{}
};

static struct kunit_suite suite = { .name = "checksum", .test_cases = cases };

kunit_test_suite(suite);
