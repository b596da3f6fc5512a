// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool -N and -n: an end's ntuple rules. They are kept in an RCU list in order of location, and
 * the first rule that matches a frame decides.
 */
#include "control/steering.h"

static struct wirenic_rule *wirenic_rule_find(struct wirenic *wn, u32 location)
{
	struct wirenic_rule *rule;

	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->spec.location == location)
			return rule;
	return NULL;
}

static int wirenic_rule_parse_action(struct wirenic *wn, struct wirenic_rule *rule)
{
	u64 action = rule->spec.ring_cookie;

	rule->rss = wirenic_rss_context(wn, rule->context_id);
	if (!rule->rss)
		return wirenic_refuse(wn->dev, NULL, -EINVAL, "there is no such RSS context");

	rule->discards = action == RX_CLS_FLOW_DISC;
	if (rule->discards)
		return 0;
	if (action == RX_CLS_FLOW_WAKE || ethtool_get_flow_spec_ring_vf(action))
		return wirenic_refuse(wn->dev, NULL, -EOPNOTSUPP,
				      "a rule can neither wake the host nor name a VF");

	rule->use_rss = rule->spec.flow_type & FLOW_RSS;
	if (action >= wn->geometry.channels -
		      (rule->use_rss ? wirenic_rss_last_queue(rule->rss) : 0))
		return wirenic_refuse(wn->dev, NULL, -EINVAL, "the rule leads past the last queue");
	rule->queue = action;
	return 0;
}

/*
 * For RX_CLS_LOC_ANY, take the last free location, which has the lowest priority. The ethtool
 * program does the same when it chooses.
 */
static int wirenic_rule_choose_location(struct wirenic *wn, u32 *location)
{
	DECLARE_BITMAP(vacant, WIRENIC_MAX_RULES);
	const struct wirenic_rule *rule;

	if (*location < WIRENIC_MAX_RULES)
		return 0;
	if (*location != RX_CLS_LOC_ANY && *location != RX_CLS_LOC_FIRST &&
	    *location != RX_CLS_LOC_LAST)
		return wirenic_refuse(wn->dev, NULL, -EINVAL, "a rule's location is 0 to 255");

	bitmap_fill(vacant, WIRENIC_MAX_RULES);
	list_for_each_entry(rule, &wn->steering.rules, list)
		__clear_bit(rule->spec.location, vacant);
	if (bitmap_empty(vacant, WIRENIC_MAX_RULES))
		return wirenic_refuse(wn->dev, NULL, -ENOSPC, "an end has at most 256 rules");
	*location = *location == RX_CLS_LOC_FIRST ? find_first_bit(vacant, WIRENIC_MAX_RULES) :
						    find_last_bit(vacant, WIRENIC_MAX_RULES);
	return 0;
}

/* Of two rules with the same match, the later could never apply. */
static int wirenic_rule_check_unique(struct wirenic *wn, const struct wirenic_rule *new)
{
	const struct wirenic_rule *rule;

	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->spec.location != new->spec.location &&
		    !memcmp(&rule->match, &new->match, sizeof(new->match)))
			return wirenic_refuse(wn->dev, NULL, -EEXIST,
					      "another rule matches just the same frames");
	return 0;
}

static void wirenic_rule_link(struct wirenic *wn, struct wirenic_rule *new)
{
	struct wirenic_rule *old = wirenic_rule_find(wn, new->spec.location), *next;

	if (old) {
		list_replace_rcu(&old->list, &new->list);
		kfree_rcu(old, rcu);
		return;
	}
	list_for_each_entry(next, &wn->steering.rules, list) {
		if (next->spec.location > new->spec.location) {
			list_add_tail_rcu(&new->list, &next->list);
			return;
		}
	}
	list_add_tail_rcu(&new->list, &wn->steering.rules);
}

static int wirenic_rule_insert(struct wirenic *wn, struct ethtool_rxnfc *info)
{
	struct wirenic_rule *rule;
	const char *refusal;
	int err;

	if (!(wn->dev->features & NETIF_F_NTUPLE))
		return wirenic_refuse(wn->dev, NULL, -EOPNOTSUPP, "rules need ntuple on");

	rule = kzalloc(sizeof(*rule), GFP_KERNEL_ACCOUNT);
	if (!rule)
		return -ENOMEM;
	rule->spec = info->fs;
	rule->context_id = info->fs.flow_type & FLOW_RSS ? info->rss_context : 0;

	refusal = wirenic_rule_parse_match(&rule->match, &rule->spec);
	err = refusal ? wirenic_refuse(wn->dev, NULL, -EINVAL, refusal) :
			wirenic_rule_parse_action(wn, rule);
	err = err ?: wirenic_rule_choose_location(wn, &rule->spec.location) ?:
	      wirenic_rule_check_unique(wn, rule);
	if (err) {
		kfree(rule);
		return err;
	}

	info->fs.location = rule->spec.location;
	wirenic_rule_link(wn, rule);
	wirenic_steering_changed(&wn->steering);
	return 0;
}

static int wirenic_rule_delete(struct wirenic *wn, struct wirenic_rule *rule)
{
	if (!rule)
		return -ENOENT;
	list_del_rcu(&rule->list);
	kfree_rcu(rule, rcu);
	wirenic_steering_changed(&wn->steering);
	return 0;
}

void wirenic_rules_flush(struct wirenic *wn)
{
	struct wirenic_rule *rule, *next;

	list_for_each_entry_safe(rule, next, &wn->steering.rules, list)
		wirenic_rule_delete(wn, rule);
}

static int wirenic_rule_get(struct wirenic *wn, struct ethtool_rxnfc *info)
{
	const struct wirenic_rule *rule = wirenic_rule_find(wn, info->fs.location);

	if (!rule)
		return -ENOENT;
	info->fs = rule->spec;
	info->rss_context = rule->context_id;
	return 0;
}

/* Counts the rules, and for ETHTOOL_GRXCLSRLALL also lists their locations. */
static int wirenic_rules_list(struct wirenic *wn, struct ethtool_rxnfc *info, u32 *locations)
{
	bool listing = info->cmd == ETHTOOL_GRXCLSRLALL;
	const struct wirenic_rule *rule;
	u32 count = 0;

	list_for_each_entry(rule, &wn->steering.rules, list) {
		if (listing && count == info->rule_cnt)
			return -EMSGSIZE;
		if (listing)
			locations[count] = rule->spec.location;
		count++;
	}
	info->rule_cnt = count;
	info->data = WIRENIC_MAX_RULES | (listing ? 0 : RX_CLS_LOC_SPECIAL);
	return 0;
}

/* Older kernels send requests about hash fields through the rxnfc operations. */
static struct ethtool_rxfh_fields wirenic_rxnfc_to_fields(const struct ethtool_rxnfc *info)
{
	return (struct ethtool_rxfh_fields){
		.data = info->data,
		.flow_type = info->flow_type & ~FLOW_RSS,
		.rss_context = info->flow_type & FLOW_RSS ? info->rss_context : 0,
	};
}

int wirenic_get_rxnfc(struct net_device *dev, struct ethtool_rxnfc *info, u32 *locations)
{
	struct ethtool_rxfh_fields fields;
	int err;

	switch (info->cmd) {
	case ETHTOOL_GRXCLSRULE:
		return wirenic_rule_get(netdev_priv(dev), info);
	case ETHTOOL_GRXCLSRLCNT:
	case ETHTOOL_GRXCLSRLALL:
		return wirenic_rules_list(netdev_priv(dev), info, locations);
	case ETHTOOL_GRXRINGS:
		info->data = dev->real_num_rx_queues;
		return 0;
	case ETHTOOL_GRXFH:
		fields = wirenic_rxnfc_to_fields(info);
		err = wirenic_get_rxfh_fields(dev, &fields);
		info->data = fields.data;
		return err;
	default:
		return -EOPNOTSUPP;
	}
}

int wirenic_set_rxnfc(struct net_device *dev, struct ethtool_rxnfc *info)
{
	struct wirenic *wn = netdev_priv(dev);
	struct ethtool_rxfh_fields fields;

	switch (info->cmd) {
	case ETHTOOL_SRXCLSRLINS:
		return wirenic_rule_insert(wn, info);
	case ETHTOOL_SRXCLSRLDEL:
		return wirenic_rule_delete(wn, wirenic_rule_find(wn, info->fs.location));
	case ETHTOOL_SRXFH:
		/* Older kernels do not copy the context's ID from user space for this command. */
		if (!__is_defined(HAVE_RXFH_PARAM) && info->flow_type & FLOW_RSS)
			return wirenic_refuse(dev, NULL, -EOPNOTSUPP,
					      "this kernel cannot set a context's hash fields");
		fields = wirenic_rxnfc_to_fields(info);
		return wirenic_set_rxfh_fields(dev, &fields, NULL);
	default:
		return -EOPNOTSUPP;
	}
}
