// SPDX-License-Identifier: GPL-2.0
/* Choosing the receiver's queue. That is done once, for all of a packet's frames. */
#include <linux/etherdevice.h>

#include "tx/tx.h"

static noinline u8 rare_traits(const struct sk_buff *skb, const struct gso_request *request)
{
	struct wirenic_pause_frame frame __aligned(2) = {};
	u8 traits = 0;

	if (!wirenic_copy_front(skb, &frame, sizeof(frame)))
		return 0;

	if (is_broadcast_ether_addr(frame.eth.h_dest))
		traits = BIT(WIRENIC_BROADCAST);
	else if (is_multicast_ether_addr(frame.eth.h_dest))
		traits = BIT(WIRENIC_MULTICAST);
	if (frame.eth.h_proto != htons(ETH_P_PAUSE) || request->vlan_proto)
		return traits;
	if (frame.opcode == htons(WIRENIC_PAUSE_OPCODE) && skb->len >= sizeof(frame))
		traits |= BIT(WIRENIC_PAUSE);
	return traits | BIT(WIRENIC_CONTROL);
}

static u8 traits_of(const struct sk_buff *skb, const struct gso_request *request,
		    const struct gso_inspection *inspection)
{
	if (likely(inspection->ip_version && skb_headlen(skb) && !(skb->data[0] & 1)))
		return 0;
	return rare_traits(skb, request);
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

static unsigned int spread(const struct wirenic_rss *rss, u32 hash)
{
	return READ_ONCE(rss->table[hash % WIRENIC_RSS_ENTRIES]);
}

/* Returns the queue, and puts the hash in @inspection. */
static noinline unsigned int steer_by_flow(const struct wirenic_steering *steering,
					   struct sk_buff *skb, struct gso_inspection *inspection)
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
		return spread(rss, hash.value);
	if (rule->discards)
		descriptor->traits |= BIT(WIRENIC_DISCARDED);
	return rule->queue + (rule->spreads ? spread(rss, hash.value) : 0);
}

/* Completes @skb's descriptor, and picks the inbox that a NIC would pick for each of its frames. */
struct wirenic_inbox *wirenic_steer(const struct wirenic *receiver,
				    const struct wirenic_inboxes *inboxes, struct sk_buff *skb,
				    struct gso_inspection *inspection)
{
	struct wirenic_descriptor *descriptor = wirenic_descriptor(skb);
	bool custom = receiver && READ_ONCE(receiver->steering.custom);
	const struct gso_rss *key = NULL;
	unsigned int index;

	if (receiver && !custom && (inboxes->count > 1 || receiver->dev->features & NETIF_F_RXHASH))
		key = &wirenic_dereference(receiver->steering.main.key)->expanded;
	wirenic_inspect(skb, &descriptor->request, key, inspection);
	descriptor->traits = traits_of(skb, &descriptor->request, inspection);

	if (unlikely(!receiver))
		index = skb_get_queue_mapping(skb) % inboxes->count;
	else if (unlikely(custom))
		index = steer_by_flow(&receiver->steering, skb, inspection);
	else
		index = spread(&receiver->steering.main, inspection->hash);

	descriptor->hash_type = inspection->hash_type;
	descriptor->ip_version = inspection->ip_version;
	descriptor->has_crc = inspection->sctp || inspection->fcoe;
	descriptor->simple_csum = inspection->simple_csum;
	if (inspection->hash_type != GSO_HASH_NONE)
		__skb_set_hash(skb, inspection->hash, false, inspection->hash_type == GSO_HASH_L4);

	/* The tables and the lanes do not change in one step. */
	return inboxes->inbox[index < inboxes->count ? index : 0];
}
