/* SPDX-License-Identifier: GPL-2.0 */
/* Where senders leave packets for a lane. */
#ifndef WIRENIC_INBOX_H
#define WIRENIC_INBOX_H

#include <linux/hrtimer.h>
#include <linux/llist.h>

#include "core/end.h"

/* All that is learnt of a packet when it is posted. Its hash is in the skb. */
struct wirenic_descriptor {
	struct gso_request request;
	u8 hash_type;
	u8 ip_version;
	u8 traits; /* a bit for each enum wirenic_trait */
	bool has_crc:1;
	bool simple_csum:1;
	bool from_stack:1; /* and not from XDP or a zero-copy socket */
};

static inline struct wirenic_descriptor *wirenic_descriptor(const struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct wirenic_descriptor) > sizeof(skb->cb));
	return (struct wirenic_descriptor *)skb->cb;
}

struct wirenic_inbox {
	struct llist_head posted;
	atomic_t unannounced; /* packets since the last poll, with rx-usecs */
	atomic_t from_lower; /* packets that no transmit ring accounts for */
	unsigned int most_from_lower;
	struct napi_struct *napi;
	struct hrtimer timer; /* schedules it */

	/* The poll's own: what it has taken from the list, oldest first */
	struct llist_node *backlog ____cacheline_aligned_in_smp;
};

/* One for each queue */
struct wirenic_inboxes {
	unsigned int count;
	struct wirenic_inbox *inbox[];
};

/* @receiver's rx-usecs and rx-frames delay the poll. It is NULL on the way to a lower device. */
static inline void wirenic_inbox_post(struct wirenic_inbox *inbox, struct sk_buff *skb,
				      const struct wirenic *receiver)
{
	unsigned int usecs = receiver ? READ_ONCE(receiver->rx_usecs) : 0;
	bool first = llist_add(&skb->ll_node, &inbox->posted);

	/* Only the first packet of a burst rings, so xmit_more has nothing to add. */
	if (likely(!usecs)) {
		if (first)
			napi_schedule(inbox->napi);
	} else if (atomic_inc_return(&inbox->unannounced) == READ_ONCE(receiver->rx_frames)) {
		napi_schedule(inbox->napi);
	} else if (first) {
		hrtimer_start(&inbox->timer, usecs * NSEC_PER_USEC, HRTIMER_MODE_REL);
	}
}

/* The oldest packet, or NULL. */
static inline struct sk_buff *wirenic_inbox_peek(struct wirenic_inbox *inbox)
{
	struct llist_node *newest;

	if (!inbox->backlog) {
		if (llist_empty(&inbox->posted))
			return NULL;
		atomic_set(&inbox->unannounced, 0);
		newest = llist_del_all(&inbox->posted);
		inbox->backlog = newest->next ? llist_reverse_order(newest) : newest;
	}
	return llist_entry(inbox->backlog, struct sk_buff, ll_node);
}

/* The one that wirenic_inbox_peek() found */
static inline struct sk_buff *wirenic_inbox_take(struct wirenic_inbox *inbox)
{
	struct sk_buff *skb = llist_entry(inbox->backlog, struct sk_buff, ll_node);

	inbox->backlog = inbox->backlog->next;
	skb_mark_not_on_list(skb);
	return skb;
}

#endif /* WIRENIC_INBOX_H */
