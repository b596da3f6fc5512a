/* SPDX-License-Identifier: GPL-2.0 */
/* Counting an end's events, such as drops, and reporting them. */
#ifndef WIRENIC_EVENT_H
#define WIRENIC_EVENT_H

#include "core/end.h"

static inline void wirenic_count_event(struct wirenic *wn, enum wirenic_event event)
{
	atomic64_inc(&wn->events[event]);
}

const char *wirenic_event_name(enum wirenic_event event);
enum wirenic_event wirenic_drop_event(enum gso_status status);
void wirenic_drop_skb(struct wirenic *wn, struct sk_buff *skb, enum wirenic_event event);
void wirenic_drop_frame(struct wirenic *wn, unsigned int len, enum wirenic_event event);
void wirenic_report_violations(struct wirenic *wn, const struct sk_buff *skb, unsigned int len,
			       unsigned long violations);
int wirenic_put_violations(struct sk_buff *skb, int attr, int pad, const struct wirenic *wn);

#endif /* WIRENIC_EVENT_H */
