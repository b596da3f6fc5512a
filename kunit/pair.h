/* SPDX-License-Identifier: GPL-2.0 */
/* A real link pair, reached only as any user of a net_device would reach it. */
#ifndef WIRENIC_KUNIT_PAIR_H
#define WIRENIC_KUNIT_PAIR_H

#include <linux/netdevice.h>

#include "buffer.h"
#include "uapi/wirenic.h"

/* Tests send on the first. What the second hands its stack ends up in the queue. */
extern struct net_device *sender, *receiver;
extern struct sk_buff_head received;

int pair_create(struct kunit_suite *suite);
void pair_delete(struct kunit_suite *suite);
/* Each case starts from the defaults, and fails if it leaves a drop, fallback or audit untaken. */
int pair_begin(struct kunit *test);
void pair_end(struct kunit *test);

#define PAIR_SUITE(title, case_list) {				\
	.name = title, .test_cases = case_list,			\
	.suite_init = pair_create, .suite_exit = pair_delete,	\
	.init = pair_begin, .exit = pair_end,			\
}

void pair_set(struct kunit *test, struct net_device *dev, int setting, u32 value);
void pair_set_offloads(struct kunit *test, struct net_device *dev, u64 offloads, bool on);
/* An IFLA_* attribute of both ends */
void pair_set_link(struct kunit *test, int attribute, u32 value);

/* Returns when neither end has work left. */
void pair_settle(struct kunit *test);
/* Consumes a list, sent in one burst. Each skb reaches the driver as it is, or fails the test. */
void pair_send(struct kunit *test, struct sk_buff *list);
/* Consumes @skb, which takes the usual way: the qdisc, and the stack's offloads if need be. */
void pair_send_by_stack(struct kunit *test, struct sk_buff *skb);
/* The one skb that was received, kept */
struct sk_buff *pair_receive_one(struct kunit *test);

/* How much one of ethtool's counters grew since the case began or last took it */
u64 pair_take(struct kunit *test, struct net_device *dev, const char *name);
#define EXPECT_COUNT(dev, name, count)	KUNIT_EXPECT_EQ(test, pair_take(test, dev, name), count)

#endif /* WIRENIC_KUNIT_PAIR_H */
