// SPDX-License-Identifier: GPL-2.0
/*
 * Counting, tracing and logging drops and violations. A violation is a finding of the
 * audit, which checks that the stack hands the driver well-formed packets.
 */
#include "core/event.h"

#define CREATE_TRACE_POINTS
#include "core/trace.h"

static const struct {
	const char *name;
	enum skb_drop_reason reason;
} events[WIRENIC_EVENTS] = {
#define EVENT(event, name, reason) \
	[event] = { name, SKB_DROP_REASON_##reason },
#include "core/counter_table.h"
};

/* The engine's bits are reported without translation, so they must match the uapi's. */
#define SAME_BIT(engine, uapi) \
	static_assert((int)GSO_VIOLATION_##engine == (int)WIRENIC_VIOLATION_##uapi)

SAME_BIT(CSUM_OFFSET, CSUM_OFFSET);
SAME_BIT(SEED, CSUM_SEED);
SAME_BIT(TYPE, GSO_TYPE);
SAME_BIT(OVER_MTU, OVER_MTU);
SAME_BIT(INNER_OFFSET, INNER_OFFSET);

/*
 * These totals cover all links, because "wirenic sweep" reads them after a test has
 * ended and has deleted its links.
 */
static atomic64_t all_violations[WIRENIC_VIOLATION_COUNT];

const char *wirenic_event_name(enum wirenic_event event)
{
	return events[event].name;
}

/* Returns the counter for a packet that the engine refused with @status. */
enum wirenic_event wirenic_drop_event(enum gso_status status)
{
	switch (status) {
	case GSO_BAD_CSUM_OFFSET:
		return WIRENIC_TX_DROP_CSUM_OFFSET;
	case GSO_BAD_TYPE:
		return WIRENIC_TX_DROP_GSO_TYPE;
	case GSO_BAD_INNER:
		return WIRENIC_TX_DROP_INNER_OFFSET;
	case GSO_BAD_MSS:
		return WIRENIC_TX_DROP_BAD_MSS;
	case GSO_TOO_MANY_FRAMES:
		return WIRENIC_TX_DROP_TOO_MANY_FRAMES;
	case GSO_UNSUPPORTED:
		return WIRENIC_TX_DROP_UNSUPPORTED;
	case GSO_TOO_BIG:
		return WIRENIC_TX_DROP_TOO_BIG;
	default:
		return WIRENIC_TX_DROP_MALFORMED;
	}
}

/* Logs a drop if the user has asked for that with ethtool's msglvl. */
static void wirenic_log_drop(const struct wirenic *wn, unsigned int len, enum wirenic_event event)
{
	u32 wanted = READ_ONCE(wn->msg_enable);

	if (unlikely(wanted) &&
	    wanted & (strstarts(events[event].name, "tx") ? NETIF_MSG_TX_ERR : NETIF_MSG_RX_ERR) &&
	    net_ratelimit())
		netdev_info(wn->dev, "%s: %u bytes\n", events[event].name, len);
}

void wirenic_drop_skb(struct wirenic *wn, struct sk_buff *skb, enum wirenic_event event)
{
	wirenic_count_event(wn, event);
	trace_wirenic_drop(wn->dev, events[event].name, skb, skb->len);
	wirenic_log_drop(wn, skb->len, event);
	kfree_skb_reason(skb, events[event].reason);
}

/* Records the drop of something that is not an skb. The caller frees its memory. */
void wirenic_drop_frame(struct wirenic *wn, unsigned int len, enum wirenic_event event)
{
	wirenic_count_event(wn, event);
	trace_wirenic_drop(wn->dev, events[event].name, NULL, len);
	wirenic_log_drop(wn, len, event);
}

/*
 * @violations has a bit for each enum wirenic_violation. @skb is NULL for a packet from
 * XDP or from a zero-copy socket.
 */
void wirenic_report_violations(struct wirenic *wn, const struct sk_buff *skb, unsigned int len,
			       unsigned long violations)
{
	unsigned int violation;

	for_each_set_bit(violation, &violations, WIRENIC_VIOLATION_COUNT) {
		enum wirenic_event event = WIRENIC_AUDIT_CSUM_OFFSET + violation;

		wirenic_count_event(wn, event);
		atomic64_inc(&all_violations[violation]);
		trace_wirenic_violation(wn->dev, events[event].name, skb, len);
	}
}

/* Adds the violation counts of @wn to a netlink message, or the totals if @wn is NULL. */
int wirenic_put_violations(struct sk_buff *skb, int attr, int pad, const struct wirenic *wn)
{
	const atomic64_t *counters = wn ? &wn->events[WIRENIC_AUDIT_CSUM_OFFSET] : all_violations;
	u64 values[WIRENIC_VIOLATION_COUNT];
	int i;

	for (i = 0; i < WIRENIC_VIOLATION_COUNT; i++)
		values[i] = atomic64_read(&counters[i]);
	return nla_put_64bit(skb, attr, sizeof(values), values, pad);
}
