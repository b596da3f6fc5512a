/* SPDX-License-Identifier: GPL-2.0 */
/* The frames that the kernel makes of a packet for a device with no offload. */
#ifndef WIRENIC_KUNIT_ORACLE_H
#define WIRENIC_KUNIT_ORACLE_H

#include "packet.h"

/* Each consumes @skb, and returns a list of frames. */
struct sk_buff *oracle_finish(struct kunit *test, struct sk_buff *skb);
struct sk_buff *oracle_fragment(struct kunit *test, struct sk_buff *skb, unsigned int mtu);

/* The frame on the wire: from the MAC header on, with any tag back in place. */
#define FRAME_MAX	(U16_MAX + 64)
unsigned int flatten(const struct sk_buff *skb, u8 *frame);

struct comparison {
	u32 seed; /* for the message */
	bool unsummed; /* CHECKSUM_NONE, and not CHECKSUM_COMPLETE */
	bool any_ip_summed;
	unsigned int fragment_id; /* where IPv6 has one, which is random but the same in all */
};

/*
 * Asserts that the lists hold the same frames, once @expected is padded, and
 * that skb->csum is right in @actual. Frees both and returns their length.
 */
unsigned int assert_same_frames(struct kunit *test, struct sk_buff *expected,
				struct sk_buff *actual, const struct comparison *how);

/* The same for the frames of @p, as a receiver with default settings gets them. */
unsigned int assert_arrived(struct kunit *test, const struct packet *p, struct sk_buff_head *queue);

/* Empties a queue into a list. */
struct sk_buff *list_of(struct sk_buff_head *queue);

#endif /* WIRENIC_KUNIT_ORACLE_H */
