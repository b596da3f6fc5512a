// SPDX-License-Identifier: GPL-2.0
/*
 * The parts of steering that few packets need: classifying multicast and control
 * frames, applying ntuple rules and custom hashes, and parsing a copy of the headers.
 */
#include <linux/etherdevice.h>

#include "tx/steer.h"

u8 __wirenic_traits(const struct gso_request *request, const u8 *front, unsigned int len)
{
	struct wirenic_pause_frame frame __aligned(2) = {};
	u8 traits = 0;

	memcpy(&frame, front, min_t(size_t, len, sizeof(frame)));
	if (is_broadcast_ether_addr(frame.eth.h_dest))
		traits = BIT(WIRENIC_BROADCAST);
	else if (is_multicast_ether_addr(frame.eth.h_dest))
		traits = BIT(WIRENIC_MULTICAST);
	if (frame.eth.h_proto != htons(ETH_P_PAUSE) || request->vlan_proto)
		return traits;
	if (frame.opcode == htons(WIRENIC_PAUSE_OPCODE) && len >= sizeof(frame))
		traits |= BIT(WIRENIC_PAUSE);
	return traits | BIT(WIRENIC_CONTROL);
}

static const struct wirenic_rule *wirenic_find_rule(const struct wirenic_steering *steering,
						    const struct gso_flow *flow)
{
	const struct wirenic_rule *rule;

	list_for_each_entry_rcu(rule, &steering->rules, list, rcu_read_lock_bh_held())
		if (gso_rule_matches(&rule->match, flow))
			return rule;
	return NULL;
}

/*
 * Sets the hash and the queue in @descriptor, by the receiver's rules and RSS contexts.
 * Returns false if the headers continue past the @len bytes at @front.
 */
bool wirenic_steer_by_flow(const struct wirenic_steering *steering,
			   const struct gso_request *request, enum gso_action action,
			   const u8 *front, unsigned int len, struct wirenic_descriptor *descriptor)
{
	struct wirenic_summary *summary = &descriptor->summary;
	const struct wirenic_rule *rule;
	const struct wirenic_rss *rss;
	struct gso_flow flow;
	struct gso_hash hash;

	if (!gso_flow_read(request, action, front, len, &flow))
		return false;

	rule = wirenic_find_rule(steering, &flow);
	rss = rule ? rule->rss : &steering->main;
	hash = gso_flow_hash(&wirenic_dereference(rss->key)->expanded, &flow,
			     READ_ONCE(rss->fields[gso_flow_kind_of(&flow)]),
			     READ_ONCE(rss->symmetry));
	descriptor->hash = hash.value;
	summary->hash_type = hash.type;
	if (!rule)
		return true;

	if (rule->discards)
		summary->traits |= BIT(WIRENIC_DISCARDED);
	/*
	 * The main table changes with the number of channels, so the arbiter looks up
	 * its entry later. Other contexts are looked up now.
	 */
	summary->use_rss = rule->use_rss && rss == &steering->main;
	summary->queue = rule->queue;
	if (rule->use_rss && !summary->use_rss)
		summary->queue += wirenic_rss_queue(rss, hash.value);
	return true;
}

/* Steers by a copy of the headers. If they cannot be read, the status is GSO_MALFORMED. */
void wirenic_steer_from_copy(const struct wirenic *receiver, const struct gso_request *request,
			     struct wirenic_descriptor *descriptor,
			     struct gso_inspection *inspection)
{
	u8 headers[GSO_LIMIT_HEADER];
	unsigned int len = wirenic_source_copy_front(descriptor, headers, sizeof(headers));

	if (likely(len) &&
	    wirenic_steer_from(receiver, request, headers, len, descriptor, inspection))
		return;
	*inspection = (struct gso_inspection){ .status = GSO_MALFORMED };
	descriptor->summary = (struct wirenic_summary){};
	descriptor->hash = 0;
	descriptor->frames = 1;
}
