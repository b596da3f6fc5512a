// SPDX-License-Identifier: GPL-2.0
/* What few packets need of steering: a look at their link header, and the receiver's rules. */
#include <linux/etherdevice.h>

#include "tx/steer.h"

u8 wirenic_rare_traits(const struct sk_buff *skb)
{
	struct wirenic_pause_frame frame __aligned(2) = {};
	u8 traits = 0;

	if (!wirenic_copy_front(skb, &frame, sizeof(frame)))
		return 0;

	if (is_broadcast_ether_addr(frame.eth.h_dest))
		traits = BIT(WIRENIC_BROADCAST);
	else if (is_multicast_ether_addr(frame.eth.h_dest))
		traits = BIT(WIRENIC_MULTICAST);
	if (frame.eth.h_proto != htons(ETH_P_PAUSE) || skb_vlan_tag_present(skb))
		return traits;
	if (frame.opcode == htons(WIRENIC_PAUSE_OPCODE) && skb->len >= sizeof(frame))
		traits |= BIT(WIRENIC_PAUSE);
	return traits | BIT(WIRENIC_CONTROL);
}

/* For headers that go on past the linear part. */
static noinline void read_flow_from_copy(const struct sk_buff *skb, enum gso_action action,
					 struct gso_flow *flow)
{
	u8 headers[GSO_LIMIT_HEADER];
	unsigned int len;

	len = wirenic_copy_front(skb, headers, sizeof(headers));
	if (!len)
		*flow = (struct gso_flow){};
	else
		gso_flow_read(&wirenic_descriptor(skb)->request, action, headers, len, flow);
}

static const struct wirenic_rule *find_rule(const struct wirenic_steering *steering,
					    const struct gso_flow *flow)
{
	const struct wirenic_rule *rule;

	list_for_each_entry_rcu(rule, &steering->rules, list, rcu_read_lock_bh_held())
		if (gso_rule_matches(&rule->match, flow))
			return rule;
	return NULL;
}

/* Returns the queue, and puts the hash in @inspection. */
unsigned int wirenic_steer_by_flow(const struct wirenic_steering *steering, struct sk_buff *skb,
				   struct gso_inspection *inspection)
{
	struct wirenic_descriptor *descriptor = wirenic_descriptor(skb);
	const struct wirenic_rule *rule;
	const struct wirenic_rss *rss;
	struct gso_flow flow;
	struct gso_hash hash;

	if (!gso_flow_read(&descriptor->request, inspection->action, skb->data, skb_headlen(skb),
			   &flow))
		read_flow_from_copy(skb, inspection->action, &flow);

	rule = find_rule(steering, &flow);
	rss = rule ? rule->rss : &steering->main;
	hash = gso_flow_hash(&wirenic_dereference(rss->key)->expanded, &flow,
			     READ_ONCE(rss->fields[gso_flow_kind_of(&flow)]),
			     READ_ONCE(rss->symmetry));
	inspection->hash = hash.value;
	inspection->hash_type = hash.type;

	if (!rule)
		return wirenic_spread(rss, hash.value);
	if (rule->discards)
		descriptor->traits |= BIT(WIRENIC_DISCARDED);
	return rule->queue + (rule->spreads ? wirenic_spread(rss, hash.value) : 0);
}
