// SPDX-License-Identifier: GPL-2.0
/* Drops, violations and other rare events: counting, naming and tracing them. */
#include "event.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static const struct {
	const char *name;
	enum skb_drop_reason reason;
} events[WIRENIC_EVENTS] = {
	[WIRENIC_TX_DROP_NO_CARRIER] = { "tx_drop_no_carrier", SKB_DROP_REASON_DEV_READY },
	[WIRENIC_TX_DROP_MALFORMED] = { "tx_drop_malformed", SKB_DROP_REASON_HDR_TRUNC },
	[WIRENIC_TX_DROP_CSUM_OFFSET] = { "tx_drop_csum_offset", SKB_DROP_REASON_SKB_CSUM },
	[WIRENIC_TX_DROP_GSO_TYPE] = { "tx_drop_gso_type", SKB_DROP_REASON_SKB_GSO_SEG },
	[WIRENIC_TX_DROP_INNER_OFFSET] = { "tx_drop_inner_offset", SKB_DROP_REASON_SKB_GSO_SEG },
	[WIRENIC_TX_DROP_BAD_MSS] = { "tx_drop_bad_mss", SKB_DROP_REASON_SKB_GSO_SEG },
	[WIRENIC_TX_DROP_TOO_MANY_FRAMES] = { "tx_drop_too_many_frames",
					      SKB_DROP_REASON_SKB_GSO_SEG },
	[WIRENIC_TX_DROP_UNSUPPORTED] = { "tx_drop_unsupported", SKB_DROP_REASON_UNHANDLED_PROTO },
	[WIRENIC_TX_DROP_TOO_BIG] = { "tx_drop_too_big", SKB_DROP_REASON_PKT_TOO_BIG },
	[WIRENIC_TX_DROP_RING_FULL] = { "tx_drop_ring_full", SKB_DROP_REASON_FULL_RING },
	[WIRENIC_TX_DROP_NO_MEMORY] = { "tx_drop_no_memory", SKB_DROP_REASON_NOMEM },
	[WIRENIC_TX_DROP_FLUSHED] = { "tx_drop_flushed", SKB_DROP_REASON_DEV_READY },
	[WIRENIC_TX_DROP_LOWER] = { "tx_drop_lower" },
	[WIRENIC_RX_DROP_OVERSIZE] = { "rx_drop_oversize" },
	[WIRENIC_RX_DROP_VLAN_FILTER] = { "rx_drop_vlan_filter", SKB_DROP_REASON_OTHERHOST },
	[WIRENIC_RX_DROP_LOWER] = { "rx_drop_lower", SKB_DROP_REASON_FULL_RING },
	[WIRENIC_RX_DROP_NO_MEMORY] = { "rx_drop_no_memory" },
	[WIRENIC_RX_DROP_FLUSHED] = { "rx_drop_flushed" },
	[WIRENIC_TX_FALLBACK_HEADERS] = { "tx_fallback_headers" },
	[WIRENIC_TX_FALLBACK_MIN_MSS] = { "tx_fallback_min_mss" },
	[WIRENIC_TX_FALLBACK_MAX_SIZE] = { "tx_fallback_max_size" },
	[WIRENIC_TX_FALLBACK_MAX_FRAGS] = { "tx_fallback_max_frags" },
	[WIRENIC_TX_FALLBACK_WIRE_MTU] = { "tx_fallback_wire_mtu" },
	[WIRENIC_TX_FALLBACK_CSUM] = { "tx_fallback_csum" },
	[WIRENIC_TX_FALLBACK_GSO_TYPE] = { "tx_fallback_gso_type" },
	[WIRENIC_AUDIT_CSUM_OFFSET] = { "audit_csum_offset" },
	[WIRENIC_AUDIT_CSUM_SEED] = { "audit_csum_seed" },
	[WIRENIC_AUDIT_GSO_TYPE] = { "audit_gso_type" },
	[WIRENIC_AUDIT_OVER_MTU] = { "audit_over_mtu" },
	[WIRENIC_AUDIT_INNER_OFFSET] = { "audit_inner_offset" },
	[WIRENIC_AUDIT_BAD_FRAME] = { "audit_bad_frame" },
	[WIRENIC_TX_QUEUE_STOPS] = { "tx_queue_stops" },
	[WIRENIC_TX_SHREDDED] = { "tx_shredded" },
	[WIRENIC_TX_COLLAPSED] = { "tx_collapsed" },
	[WIRENIC_TX_ALLOC_FAILURES] = { "tx_alloc_failures" },
	[WIRENIC_TX_XDP_FRAMES] = { "tx_xdp_frames" },
	[WIRENIC_RX_CORRUPTED_FRAMES] = { "rx_corrupted_frames" },
	[WIRENIC_RX_LOWER_BYPASSED] = { "rx_lower_bypassed" },
	[WIRENIC_RX_LOWER_XDP_CONSUMED] = { "rx_lower_xdp_consumed" },
	[WIRENIC_TX_TOO_BIG_REPLIES] = { "tx_too_big_replies" },
};

#define SAME_BIT(engine, uapi) \
	static_assert((int)GSO_VIOLATION_##engine == (int)WIRENIC_VIOLATION_##uapi)

SAME_BIT(CSUM_OFFSET, CSUM_OFFSET);
SAME_BIT(SEED, CSUM_SEED);
SAME_BIT(TYPE, GSO_TYPE);
SAME_BIT(OVER_MTU, OVER_MTU);
SAME_BIT(INNER_OFFSET, INNER_OFFSET);

/* A sweep must learn of violations on links that are gone by the time it asks. */
static atomic64_t all_violations[WIRENIC_VIOLATION_COUNT];

const char *wirenic_event_name(enum wirenic_event event)
{
	return events[event].name;
}

enum wirenic_event wirenic_drop_for(enum gso_status status)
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

void wirenic_drop_skb(struct wirenic *wn, struct sk_buff *skb, enum wirenic_event event)
{
	wirenic_event(wn, event);
	trace_wirenic_drop(wn->dev, events[event].name, skb, skb->len);
	kfree_skb_reason(skb, events[event].reason);
}

void wirenic_drop_frame(struct wirenic *wn, unsigned int len, enum wirenic_event event)
{
	wirenic_event(wn, event);
	trace_wirenic_drop(wn->dev, events[event].name, NULL, len);
}

/* @violations has a bit for each enum wirenic_violation. */
void wirenic_violate(struct wirenic *wn, const struct sk_buff *skb, unsigned long violations)
{
	unsigned int violation;

	for_each_set_bit(violation, &violations, WIRENIC_VIOLATION_COUNT) {
		enum wirenic_event event = WIRENIC_AUDIT_CSUM_OFFSET + violation;

		wirenic_event(wn, event);
		atomic64_inc(&all_violations[violation]);
		trace_wirenic_violation(wn->dev, events[event].name, skb, skb->len);
	}
}

/* Those of @wn, or of all links if it is NULL. */
int wirenic_put_violations(struct sk_buff *skb, int attr, int pad, const struct wirenic *wn)
{
	const atomic64_t *counters = wn ? &wn->events[WIRENIC_AUDIT_CSUM_OFFSET] : all_violations;
	u64 values[WIRENIC_VIOLATION_COUNT];
	int i;

	for (i = 0; i < WIRENIC_VIOLATION_COUNT; i++)
		values[i] = atomic64_read(&counters[i]);
	return nla_put_64bit(skb, attr, sizeof(values), values, pad);
}
