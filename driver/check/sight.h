/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_SIGHT_H
#define WIRENIC_CHECK_SIGHT_H

#include <linux/skbuff.h>

#include "uapi/wirenic_check.h"

/* Of the headroom, where the headers that have been pulled still are. */
#define WIRENIC_SIGHT_BEHIND	64
#define WIRENIC_SIGHT_HEADERS	256
#define WIRENIC_SIGHT_FRAME	1536

/* An skb as it was at one moment. Offsets into its bytes count from skb->data. */
struct wirenic_sight {
	struct wirenic_skb_state state;
	const u8 *head;
	u32 bad_length;	/* enum wirenic_bad_length. If it is set, there are no bytes. */
	bool summed;	/* state.sum is valid */
	int start, end;	/* the offsets between which bytes were kept */
	u8 bytes[WIRENIC_SIGHT_BEHIND + WIRENIC_SIGHT_FRAME] __aligned(8);
};

static inline const u8 *wirenic_sight_at(const struct wirenic_sight *sight, int offset)
{
	return sight->bytes + WIRENIC_SIGHT_BEHIND + offset;
}

/* How far skb->data has advanced. A new head is taken to have it at the same byte. */
static inline int wirenic_sight_moved(const struct wirenic_sight *before,
				      const struct wirenic_sight *after)
{
	return before->head == after->head ? after->state.headroom - before->state.headroom : 0;
}

void wirenic_look(struct wirenic_sight *sight, const struct sk_buff *skb);
bool wirenic_is_as_seen(const struct sk_buff *skb, const struct wirenic_sight *sight);
void wirenic_sight_copy(struct wirenic_sight *to, const struct wirenic_sight *from);
int wirenic_sights_compare(const struct wirenic_sight *before, const struct wirenic_sight *after,
			   struct wirenic_excerpt *excerpt);

#endif /* WIRENIC_CHECK_SIGHT_H */
